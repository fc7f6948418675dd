"""The rule from claims to a paper's answer, and what it asks of our own claims."""

import pandas as pd
import pytest

from respike.pipeline.catalogue import Claim, Item, Paper, papers
from respike.pipeline.claims import judge
from respike.pipeline.headlines import headline, standing_text

# Against a paper's 80 within 2, where higher is better: our value and its basis.
OUTCOMES = {
    "agrees": (81, "paper"),
    "better": (85, "paper"),
    "worse": (70, "paper"),
    "real": (80, "subset"),
    "generated": (85, "synthetic"),
    "absent": (None, "paper"),
}


def row(*outcomes, item="fig1", **keys):
    keys = {"headline": True, "paper_value": 80, "tolerance": 2, "better": "higher"} | keys
    claims = tuple(Claim(f"c{n}", "A rate.", "here", "rate", where={"n": n}, **keys) for n in range(len(outcomes)))
    table = pd.DataFrame([(n, *OUTCOMES[word]) for n, word in enumerate(outcomes)], columns=["n", "rate", "basis"])
    summary = {"data": [], "claims": [judge(f"study/{item}", claim, table, 1) for claim in claims]}
    paper = Paper("A study", "Smith", {item: Item("Rates", "none", claims=claims)})
    return headline("study", paper, {f"study/{item}": summary})


@pytest.mark.parametrize(
    ("outcomes", "answer"),
    [
        ("agrees agrees", "holds"),
        ("agrees better", "holds"),
        ("agrees worse", "holds in part"),
        ("agrees real", "holds in part"),
        ("agrees absent", "holds in part"),
        ("worse worse", "does not hold"),
        ("worse real", "does not hold"),
        ("real real", "not settled here"),
        ("generated absent", "not settled here"),
    ],
)
def test_the_answer_follows_from_the_headline_findings(outcomes, answer):
    assert row(*outcomes.split()).answer == answer


def test_the_row_says_where_ours_is_better_but_not_on_generated_data():
    texts = [standing_text(entry) for entry in row("better", "real", "generated").findings]
    assert texts == ["confirmed; ours is better", "supported", "on generated data"]


def test_without_a_headline_all_findings_decide_but_no_check_and_nothing_beyond_the_paper():
    assert row("agrees", "worse", headline=False).answer == "holds in part"
    for keys in {"kind": "check"}, {"beyond": True}, {"item": "beyond_it"}:
        assert row("agrees", headline=False, **keys).answer == "not settled here"


def test_a_check_cannot_be_a_headline():
    with pytest.raises(ValueError, match="headline"):
        row("agrees", kind="check")


@pytest.mark.parametrize("name", papers())
def test_our_papers_have_one_to_five_headlines_and_strict_tolerances(name):
    claims = [claim for item in papers()[name].items.values() for claim in item.claims]
    assert 1 <= sum(claim.headline for claim in claims) <= 5 and papers()[name].result
    for claim in claims:
        if claim.unit == "%" and claim.paper_value and "share" not in claim.value:
            error = claim.paper_value if claim.value.startswith("error") else 100 - claim.paper_value
            assert not 0 < error < 10 or claim.tolerance <= error / 4 + 1e-9, claim.id
