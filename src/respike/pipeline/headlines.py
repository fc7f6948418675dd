"""Whether each paper's main result holds. The answer follows from its headline findings by `RULE`."""

import textwrap
from collections import Counter
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from respike.outcome import BASIS_MEANING
from respike.pipeline.catalogue import Paper
from respike.pipeline.claims import Entry, read_summary, status_text, target_text, value_text

if TYPE_CHECKING:
    from respike.pipeline.plan import Plan

Summaries = Mapping[str, dict[str, Any]]  # of the items that are made, by `paper/item`

RULE = (
    "A headline finding is settled only by a run with the paper's data, network and training length. It is confirmed "
    "if ours agrees or is better, and contradicted otherwise. A paper holds if all its headline findings are "
    "confirmed, and holds in part if some are. It does not hold if none is confirmed and one is contradicted. "
    "Otherwise it is not settled here."
)


@dataclass(frozen=True)
class Headline:
    """One paper's row at the top of the report."""

    name: str
    paper: Paper
    findings: list[Entry]
    data: list[str]  # that the findings rest on
    pending: int  # findings whose items are not made yet

    @property
    def label(self) -> str:
        return self.paper.short or self.name

    @property
    def result(self) -> str:
        return self.paper.result or self.paper.title

    @property
    def data_text(self) -> str:
        """The data, and the paper's notes on their bases."""
        sources = [f"Data: {'; '.join(self.data)}."] if self.data else []
        return " ".join([*sources, *notes(self.paper, self.findings)])

    @property
    def answer(self) -> str:
        settled = [_stands(entry) for entry in self.findings if _settled(entry)]
        if self.pending or not settled:
            return "not settled here"
        if not any(settled):
            return "does not hold"
        return "holds" if sum(settled) == len(self.findings) else "holds in part"

    @property
    def reason(self) -> str:
        """The count behind the answer, such as `Of 3 headline findings: 2 confirmed; 1 contradicted.`"""
        counts = Counter(map(_standing, self.findings)) + Counter({"pending": self.pending})
        if not (total := counts.total()):
            return "It has no findings."
        parts = "; ".join(f"{count} {words}" for words, count in counts.items())
        better = sum(entry["better"] for entry in self.findings)
        ahead = f" Ours is better than the paper's in {better}." if better else ""
        return f"Of {total} headline finding{'s' * (total > 1)}: {parts}.{ahead}"


def notes(paper: Paper, entries: Collection[Entry]) -> list[str]:
    """What a reader must know of the data behind these claims."""
    return [note for basis, note in paper.notes.items() if any(entry["basis"] == basis for entry in entries)]


def _settled(entry: Entry) -> bool:
    return entry["verdict"] in ("reproduced", "differs")


def _stands(entry: Entry) -> bool:
    return bool(entry["agrees"] or entry["better"])


def _standing(entry: Entry) -> str:
    if _settled(entry):
        return "confirmed" if _stands(entry) else "contradicted"
    if entry["agrees"] is None:
        return "not run"
    if entry["basis"] == "synthetic":
        return "run on generated data, which settle nothing"
    return f"{'supported' if _stands(entry) else 'not supported'} by runs with {BASIS_MEANING[entry['basis']]}"


def read_summaries(folder: Path, papers: Mapping[str, Paper], pending: Collection[str] = ()) -> Summaries:
    """The items that are made. Those in `pending` are being made again, so what is stored of them is out of date."""
    items = {f"{name}/{key}": item for name, paper in papers.items() for key, item in paper.items.items()}
    stored = {name: read_summary(folder, name, item) for name, item in items.items() if name not in pending}
    return {name: summary for name, summary in stored.items() if summary}


def headline(name: str, paper: Paper, summaries: Summaries) -> Headline:
    """A paper that marks no headline is judged by all its findings."""
    marked = any(item.headline for item in paper.items.values())
    findings, data, pending = [], [], 0
    for key, item in paper.items.items():
        deciding = {
            f"{name}.{key}.{claim.id}"
            for claim in item.claims
            if claim.kind == "finding" and claim.basis != "quoted" and (claim.headline or not marked)
            if not (claim.beyond or key.startswith("beyond_"))
        }
        summary = summaries.get(f"{name}/{key}", {"claims": [], "data": []})
        judged = [entry for entry in summary["claims"] if entry["id"] in deciding]
        findings += judged
        data += summary["data"] if judged else []
        pending += len(deciding) - len(judged)
    return Headline(name, paper, findings, list(dict.fromkeys(data)), pending)


def headline_text(plan: "Plan", names: Collection[str] = (), pending: Collection[str] = (), width: int = 100) -> str:
    """The rows of the papers in `names`, or of all, as plain text for a console of `width` columns."""
    papers = {name: paper for name, paper in plan.papers.items() if name in names or not names}
    summaries = read_summaries(plan.folder, papers, pending)
    blocks = [f"A variation, not the reproduction: {' '.join(plan.words)}"] if plan.words else []
    for name, paper in papers.items():
        row = headline(name, paper, summaries)
        lines = [f"{row.label}: {row.answer}", f"  {row.result}"]
        for entry in row.findings:
            numbers = f"Paper: {target_text(entry)}. Ours: {value_text(entry)}"
            verdict = "" if entry["agrees"] is None else f"; {status_text(entry)}"
            lines.append(f"  - {entry['statement']} {numbers}{verdict}.")
        lines.append(f"  {row.reason} {row.data_text}")
        blocks.append("\n".join(textwrap.fill(line, width, subsequent_indent="    ") for line in lines))
    return "\n\n".join(blocks)
