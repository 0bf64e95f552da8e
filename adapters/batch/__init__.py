"""The list of buildings that a batch is given, and the summary that it leaves."""
