"""Write the verdicts of a `claims.json` into the docs: python docs/verdicts.py results/laptop/claims.json

A page marks its table with `<!-- verdicts PATTERN ... -->`, where the patterns name items, as in `mesquida2018/fig5_*`.
Above the table go the command that made it and the processor.
The README counts the verdicts in the rows that begin with a link to a paper's page.
"""

import json
import re
import sys
from fnmatch import fnmatch
from pathlib import Path
from typing import Any

from respike.pipeline.claims import VERDICTS, target_text, value_text
from respike.pipeline.report import label

DOCS = Path(__file__).parent
TABLE = re.compile(r"(<!-- verdicts ([^>]*) -->\n).*?(?=<!-- /verdicts -->)", re.DOTALL)
COUNTS = re.compile(r"^(\| \[[^]]*\]\(docs/papers/(\w+)\.md\) \|[^|]*)(?:\| \d+ ){4}\|$", re.MULTILINE)
HEADING = "| Item | Claim | Paper | Ours | Runs | Verdict |\n| --- | --- | --- | --- | --- | --- |\n"


def row(claim: dict[str, Any]) -> str:
    verdict = claim["verdict"].replace("differs", "**differs**")
    if verdict == "indicative":
        verdict += f" ({claim['basis']}), {'agrees' if claim['agrees'] else 'does not agree'}"
    cells = label(claim["item"]), claim["statement"], target_text(claim), value_text(claim), claim["runs"], verdict
    return "| " + " | ".join(str(cell).replace("|", r"\|") for cell in cells) + " |\n"


def _read(path: Path) -> Any:
    return json.loads(path.read_text(encoding="utf-8"))


def main(claims_file: str) -> None:
    folder, claims = Path(claims_file).resolve().parent, _read(Path(claims_file))

    def origin(chosen: list[dict[str, Any]]) -> str:
        items = {f"{claim['paper']}/{claim['item']}" for claim in chosen}
        cpus = sorted({cpu for item in items for cpu in _read(folder / f"{item}.json")["cpus"]})
        return f"From `respike reproduce {chosen[0]['paper']} preset={folder.name}`, on {' and '.join(cpus)}.\n\n"

    def table(mark: re.Match[str]) -> str:
        patterns = mark[2].split()
        chosen = [c for c in claims if any(fnmatch(f"{c['paper']}/{c['item']}", pattern) for pattern in patterns)]
        return mark[1] + origin(chosen) + HEADING + "".join(map(row, chosen)) if chosen else mark[0]

    def counts(line: re.Match[str]) -> str:
        verdicts = [claim["verdict"] for claim in claims if claim["paper"] == line[2]]
        return line[1] + "".join(f"| {verdicts.count(verdict)} " for verdict in VERDICTS) + "|" if verdicts else line[0]

    for page in (*DOCS.glob("papers/*.md"), DOCS.parent / "README.md"):
        text = page.read_text(encoding="utf-8")
        page.write_text(COUNTS.sub(counts, TABLE.sub(table, text)), encoding="utf-8")


if __name__ == "__main__":
    main(*sys.argv[1:])
