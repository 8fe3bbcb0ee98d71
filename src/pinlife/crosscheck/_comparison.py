"""The outcome of a cross-check, and its wording."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any


class NotComparableError(Exception):
    """A peer cannot do this. The message says why."""


@dataclass(frozen=True)
class Value:
    """One quantity, as pinlife and as the peer found it."""

    name: str
    pinlife: float
    peer: float


@dataclass(frozen=True)
class PeerFinding:
    """Where two fits differ, `higher_likelihood` is "pinlife", "peer" or "neither"."""

    method: str
    values: list[Value]
    agrees: bool
    higher_likelihood: str | None = None


class Comparison:
    """pinlife's answers beside those of lifelines and statsmodels, as `compare` returns them.

    Print it for a table.

    Attributes
    ----------
    agrees : bool or None
        False if any check differs. Else True, or None if neither library could refit the model.

    Examples
    --------
    >>> import pinlife
    >>> fit = pinlife.fit([410, 620, 750, 880, 1020, 1300], "weibull")
    >>> comparison = pinlife.crosscheck.compare(fit)
    >>> sorted({check["peer"] for check in comparison.to_dict()["checks"]})
    ['lifelines', 'statsmodels']
    """

    def __init__(
        self,
        findings: Sequence[tuple[str, str, PeerFinding]],
        omitted: Sequence[tuple[str, str, str]],
        versions: dict[str, str],
        estimator: str,
    ) -> None:
        self._findings, self._omitted = findings, omitted
        self._versions, self._estimator = versions, estimator

    @property
    def agrees(self) -> bool | None:
        """False if any check differs. Else True, or None if no peer could refit the model."""
        if not all(finding.agrees for _, _, finding in self._findings):
            return False
        return any(check == "fit" for _, check, _ in self._findings) or None

    def to_dict(self) -> dict[str, Any]:
        """The comparison in JSON's own types.

        Returns
        -------
        dict
            `agrees`; the libraries' `versions`; the numbers, under `checks`; what was left out and
            why, under `not_compared`; and the printed `summary`, `table` and `notes`.
        """
        return {
            "agrees": self.agrees,
            "versions": dict(self._versions),
            "checks": [{"peer": p, "check": c, **asdict(found)} for p, c, found in self._findings],
            "not_compared": [{"peer": p, "check": c, "reason": r} for p, c, r in self._omitted],
            "summary": self._summary(),
            "table": self._table(),
            "notes": self._notes(),
        }

    def __str__(self) -> str:
        table = self._table()
        rows = [table["header"], *table["rows"]] if table["rows"] else []
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        forms = [f"{side}{width}" for side, width in zip(table["align"], widths, strict=False)]
        lines = ["  ".join(map(format, row, forms)).rstrip() for row in rows]
        notes = [f"- {note}" for note in self._notes()]
        return "\n\n".join("\n".join(part) for part in ([self._summary()], lines, notes) if part)

    def __repr__(self) -> str:
        return f"<Comparison: {self._summary()}>"

    def _summary(self) -> str:
        peers = " and ".join(f"{name} {version}" for name, version in self._versions.items())
        agreeing = sum(finding.agrees for _, _, finding in self._findings)
        refitted = any(check == "fit" for _, check, _ in self._findings)
        caveat = "" if refitted else " Neither refitted the model, so the fit itself is unchecked."
        return f"{agreeing} of {len(self._findings)} checks against {peers} agree.{caveat}"

    def _table(self) -> dict[str, Any]:
        rows = []
        for peer, _, finding in self._findings:
            title, verdict = f"{peer} {finding.method}", "agree" if finding.agrees else "DIFFER"
            for value in finding.values:
                rows.append(
                    [title, value.name, f"{value.pinlife:.8g}", f"{value.peer:.8g}", verdict]
                )
                title = verdict = ""
        header = ["Peer", "Quantity", "pinlife", "Peer's", "Result"]
        return {"header": header, "rows": rows, "align": "<<>><"}

    def _notes(self) -> list[str]:
        notes = []
        for peer, _, finding in self._findings:
            if finding.higher_likelihood == "neither":
                notes.append(f"{peer} found other estimates with the same likelihood: it is flat.")
            elif finding.higher_likelihood:
                winner = peer if finding.higher_likelihood == "peer" else "pinlife"
                loglik = finding.values[-1]
                notes.append(
                    f"pinlife and {peer} differ: {winner} reached the higher likelihood, by "
                    f"{abs(loglik.pinlife - loglik.peer):.3g} in its logarithm."
                )
        if self._estimator != "mle":
            notes.append(
                f"The peers maximise the likelihood and the {self._estimator} estimator does not, "
                "so a difference is to be expected."
            )
        return notes + [f"Not compared, {p} ({check}): {why}." for p, check, why in self._omitted]
