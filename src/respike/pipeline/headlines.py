"""Whether each paper's main result holds. The answer follows from its headline findings by `RULE`."""

import textwrap
from collections import Counter
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from respike.outcome import BASIS_MEANING
from respike.pipeline.catalogue import Paper
from respike.pipeline.claims import NOT_RUN, Entry, paper_text, read_summary, value_text

if TYPE_CHECKING:
    from respike.pipeline.plan import Plan

Summaries = Mapping[str, dict[str, Any]]  # of the items that are made, by `paper/item`

RULE = (
    "A headline finding is settled only by a run with the paper's data, network and training length. It is confirmed "
    "if ours is within the tolerance or better, and contradicted otherwise. Other runs on real data can only support "
    "it, and generated data say nothing. A paper holds if all its headline findings are confirmed, and holds in part "
    "if some are. It does not hold if none is confirmed and one is contradicted. Otherwise it is not settled here."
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
        shortened = any(entry["basis"] == "shortened" and entry["agrees"] is not None for entry in self.findings)
        less = [f"Some runs have {BASIS_MEANING['shortened']}."] if shortened else []
        return " ".join([*sources, *less, *notes(self.paper, self.findings)])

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
        """The count behind the answer, such as `2 confirmed, 1 contradicted`."""
        counts = Counter(map(standing, self.findings)) + Counter({"pending": self.pending})
        return ", ".join(f"{count} {word}" for word, count in counts.items()) or "no findings"


def notes(paper: Paper, entries: Collection[Entry]) -> list[str]:
    """What a reader must know of the data behind these claims."""
    return [note for basis, note in paper.notes.items() if any(entry["basis"] == basis for entry in entries)]


def _settled(entry: Entry) -> bool:
    return entry["verdict"] in ("reproduced", "differs")


def _stands(entry: Entry) -> bool:
    return bool(entry["agrees"] or entry["better"])


def standing(entry: Entry) -> str:
    """What one finding says of its paper, in the words of `RULE`."""
    if _settled(entry):
        return "confirmed" if _stands(entry) else "contradicted"
    if entry["agrees"] is None:
        return NOT_RUN
    if entry["basis"] == "synthetic":
        return "on generated data"
    return "supported" if _stands(entry) else "not supported"


def standing_text(entry: Entry) -> str:
    return standing(entry) + ("; ours is better" if entry["better"] else "")


def finding_text(entry: Entry, emphasis: str = "") -> str:
    """A headline finding in one line, with our value between two marks of `emphasis`."""
    verdict = "" if entry["agrees"] is None else f", {standing_text(entry)}"
    return f"{entry['statement']} Paper: {paper_text(entry)}. Ours: {emphasis}{value_text(entry)}{emphasis}{verdict}."


def read_summaries(folder: Path, papers: Mapping[str, Paper], pending: Collection[str] = ()) -> Summaries:
    """The items that are made. Those in `pending` are being made again, so what is stored of them is out of date."""
    items = {f"{name}/{key}": item for name, paper in papers.items() for key, item in paper.items.items()}
    stored = {name: read_summary(folder, name, item) for name, item in items.items() if name not in pending}
    return {name: summary for name, summary in stored.items() if summary}


def headline(name: str, paper: Paper, summaries: Summaries) -> Headline:
    """A paper that marks no headline is judged by all its findings."""
    marked = any(item.headline for item in paper.items.values())
    findings: list[Entry] = []
    data: list[str] = []
    pending = 0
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
        lines = [f"{row.label}: {row.answer} ({row.reason})", f"  {row.result}"]
        lines += [f"  - {finding_text(entry)}" for entry in row.findings]
        lines += [f"  {row.data_text}"] if row.data_text else []
        blocks.append("\n".join(textwrap.fill(line, width, subsequent_indent="    ") for line in lines))
    return "\n\n".join(blocks)
