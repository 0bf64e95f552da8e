"""report.html: one file that needs no network."""

from adapters.reports.html.page import write_report

__all__ = ["write_report"]
