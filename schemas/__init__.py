"""Data shared by the adapters and the pipeline."""
