"""What the report says, written once, and a small renderer for each format."""

from labreduce._report.publish import render, write_report

__all__ = ["render", "write_report"]
