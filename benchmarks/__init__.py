"""Speed, memory and agreement with OpenSeesPy, as ratios within one run."""
