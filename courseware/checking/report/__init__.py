"""Last, say what was found: as data, as text, as a page and as a commented copy."""

from courseware.checking.marks import Finding, Mark
from courseware.checking.report.summary import Report

__all__ = ["Finding", "Mark", "Report"]
