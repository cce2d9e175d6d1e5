"""A report as terminal text."""

import textwrap

from courseware.checking.marks import where
from courseware.checking.report.summary import Report

__all__: list[str] = []


def report_text(report: Report, width: int = 100) -> str:
    if report.status == "unreadable":
        return f"{report.file}: {report.findings[0].message}"
    lines = [f"{report.file}: {report.lesson}, {report.summary}", *(f"  {note}" for note in report.notes)]
    names = [f"{mark.sheet}: {mark.item}" for mark in report.marks]
    for name, mark in zip(names, report.marks, strict=True):
        reason = mark.reason if mark.score else "Pending: see below." if mark.pending else "See below."
        score = "?" if mark.pending else f"{mark.score:g}"
        lines.append(f"  {score}/{mark.max_score:g}  {name:<{max(map(len, names))}}  {reason}")
    for finding in report.findings:
        lines += ["", f"  {where(finding)} ({finding.kind.replace('_', ' ')})"]
        lines += [f"    {line}" for line in (finding.formula, finding.underline) if line]
        lines += textwrap.wrap(finding.message, width, initial_indent="    ", subsequent_indent="    ")
    return "\n".join(lines)
