"""A report as terminal text."""

import textwrap

from courseware.checking.marks import where
from courseware.checking.report.summary import Report

__all__: list[str] = []


def report_text(report: Report, width: int = 100) -> str:
    if report.status == "unreadable":
        return f"{report.file}: {report.findings[0].message}"
    review = ", and a person should look" if report.status == "needs_review" else ""
    lines = [f"{report.file}: {report.lesson}, {report.score:g} of {report.max_score:g}{review}"]
    names = [f"{mark.sheet}: {mark.item}" for mark in report.marks]
    for name, mark in zip(names, report.marks, strict=True):
        reason = mark.reason if mark.score else "See below."
        lines.append(f"  {mark.score:g}/{mark.max_score:g}  {name:<{max(map(len, names))}}  {reason}")
    for finding in report.findings:
        lines += ["", f"  {where(finding)} ({finding.kind.replace('_', ' ')})"]
        lines += textwrap.wrap(finding.message, width, initial_indent="    ", subsequent_indent="    ")
    return "\n".join(lines)
