"""What the check found, on the terminal and in a file.

The file is meant to be published. It is made of findings alone, and no finding is made from the
key, the Wi-Fi settings, an address, a chain's name or the port's, which can hold the chip's MAC.
"""

from __future__ import annotations

from enum import Enum
from typing import NamedTuple


class Verdict(Enum):
    GOOD = "ok"
    WORSE = "WORSE"  # A figure is on the wrong side of our assumption.
    FAILED = "FAILED"  # An answer was wrong, or there was an error.
    SKIPPED = "skipped"


class Finding(NamedTuple):
    subject: str
    found: str
    assumed: str
    verdict: Verdict


def at_least(subject: str, value: float, least: float, unit: str, note: str = "") -> Finding:
    verdict = Verdict.GOOD if value >= least else Verdict.WORSE
    return Finding(subject, f"{value:.1f} {unit}{note}", f"at least {least:g} {unit}", verdict)


def at_most(subject: str, value: float, most: float, unit: str, note: str = "") -> Finding:
    verdict = Verdict.GOOD if value <= most else Verdict.WORSE
    return Finding(subject, f"{value:.1f} {unit}{note}", f"at most {most:g} {unit}", verdict)


def holds(subject: str, good: bool, found: str, assumed: str) -> Finding:
    return Finding(subject, found, assumed, Verdict.GOOD if good else Verdict.FAILED)


class Report:
    def __init__(self) -> None:
        self.facts: list[str] = []
        self.findings: list[Finding] = []
        self.complete = False

    def state(self, fact: str) -> None:
        self.facts.append(fact)
        print(fact, flush=True)

    def add(self, finding: Finding) -> None:
        if not self.findings:
            print(f"\n{'':9}{'':37}{'Found':29}Assumed")
        self.findings.append(finding)
        subject, found, assumed, verdict = finding
        print(f"{verdict.value:8} {subject:36} {found:28} {assumed}", flush=True)

    @property
    def surprises(self) -> list[str]:
        bad = (Verdict.WORSE, Verdict.FAILED)
        return [finding.subject for finding in self.findings if finding.verdict in bad]

    def markdown(self) -> str:
        lines = ["### brighttek check", "", *(f"- {fact}" for fact in self.facts)]
        if not self.complete:
            lines.append("- The check was cut short.")
        lines += ["", "| Check | Found | Assumed | Verdict |", "|---|---|---|---|"]
        for *cells, verdict in self.findings:
            lines.append(
                f"| {' | '.join(cell.replace('|', '/') for cell in cells)} | {verdict.value} |"
            )
        return "\n".join(lines) + "\n"
