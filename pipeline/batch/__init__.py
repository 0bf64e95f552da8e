"""Many buildings on Dask. Inputs and results travel as bytes, so workers need no shared disk."""
