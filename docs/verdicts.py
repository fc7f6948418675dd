"""Write the verdicts of a `claims.json` into the papers' pages: python docs/verdicts.py results/paper/claims.json"""

import json
import re
import sys
from pathlib import Path
from typing import Any

from respike.pipeline.claims import target_text, value_text
from respike.pipeline.report import label

BETWEEN_MARKS = re.compile(r"(?<=<!-- verdicts -->\n).*(?=<!-- /verdicts -->)", re.DOTALL)


def row(claim: dict[str, Any]) -> str:
    verdict = claim["verdict"].replace("differs", "**differs**")
    if verdict == "indicative":
        verdict += f" ({claim['basis']}), {'agrees' if claim['agrees'] else 'does not agree'}"
    cells = label(claim["item"]), claim["statement"], target_text(claim), value_text(claim), claim["runs"], verdict
    return "| " + " | ".join(str(cell).replace("|", r"\|") for cell in cells) + " |\n"


def main(claims_file: str) -> None:
    claims = json.loads(Path(claims_file).read_text(encoding="utf-8"))
    for paper in {claim["paper"] for claim in claims}:
        table = "| Item | Claim | Paper | Ours | Runs | Verdict |\n| --- | --- | --- | --- | --- | --- |\n"
        table += "".join(row(claim) for claim in claims if claim["paper"] == paper)
        page = Path(__file__).with_name(f"{paper}.md")
        page.write_text(table.join(BETWEEN_MARKS.split(page.read_text(encoding="utf-8"))), encoding="utf-8")


if __name__ == "__main__":
    main(*sys.argv[1:])
