"""A design as JSON, schedules and a report."""
