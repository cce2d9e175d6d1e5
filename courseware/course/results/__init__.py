"""From the record to grades and pages."""
