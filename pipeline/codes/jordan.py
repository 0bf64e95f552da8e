"""Snow to the Jordanian loads code, in kPa and m."""

MAX_SNOW_ALTITUDE_M = 1500.0  # above it the code gives no load


def snow_load(altitude: float) -> float:
    """Site snow load, from the heavier of the two sets of divisors in use."""
    if altitude < 250:
        return 0.0
    return (altitude - 250) / 800 if altitude < 500 else (altitude - 400) / 320
