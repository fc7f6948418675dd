"""Our value for each claim of a paper, and the verdict on it."""

import math
import re
from typing import Any

import pandas as pd

from respike.errors import InputError
from respike.outcome import Basis, weakest
from respike.pipeline.catalogue import Claim

VERDICTS = ("reproduced", "differs", "indicative", "quoted")

_ROUNDING = 1e-9  # so that 81 - 79 is within 2


def judge(name: str, claim: Claim, table: pd.DataFrame, runs: int) -> dict[str, Any]:
    """One entry of `claims.json`, from the table of the item `name`, which rests on `runs` runs."""
    try:
        rows = _select(table, claim.where)
        others = rows[:0] if claim.minus is None else _select(table, claim.minus)
        values = _values(rows, claim)
        value = values.agg(claim.reduce) if len(values) else math.nan
        if claim.minus is not None:
            value -= _values(others, claim).mean()
    except (KeyError, NameError) as error:
        raise InputError(f"claim {claim.id} of {name} needs a column that the table lacks: {error}") from None

    used = pd.concat([rows, others])
    basis = weakest([claim.basis, *(used if len(used) else table)["basis"]])
    agrees = _agrees(claim, float(value))
    paper, _, item = name.partition("/")
    return {
        "id": f"{paper}.{item}.{claim.id}",
        "paper": paper,
        "item": item,
        "place": claim.place,
        "statement": claim.statement,
        "unit": claim.unit,
        "paper_value": claim.paper_value,
        "expected": claim.expected,
        "compare": claim.compare,
        "value": float(value),
        "spread": float(values.std()) if claim.reduce == "mean" and len(values) > 1 else None,
        "runs": int(rows["run"].nunique()) if "run" in rows else runs,
        "tolerance": claim.tolerance,
        "basis": basis,
        "agrees": agrees,
        "verdict": _verdict(basis, agrees),
    }


def _select(table: pd.DataFrame, where: dict[str, Any]) -> pd.DataFrame:
    for column, wanted in where.items():
        table = table[table[column].isin(wanted if isinstance(wanted, list) else [wanted])]
    return table


def _values(rows: pd.DataFrame, claim: Claim) -> pd.Series:
    return pd.Series(rows.eval(claim.value), index=rows.index, dtype=float).dropna()


def _agrees(claim: Claim, value: float) -> bool:
    """A value that could not be measured agrees with nothing."""
    target = claim.expected if claim.paper_value is None else claim.paper_value
    assert target is not None
    miss = {"within": abs(value - target), "at_least": target - value, "at_most": value - target}[claim.compare]
    return miss <= claim.tolerance + _ROUNDING * abs(target or claim.tolerance)


def _verdict(basis: Basis, agrees: bool) -> str:
    if basis == "paper":
        return "reproduced" if agrees else "differs"
    return "quoted" if basis == "quoted" else "indicative"


def number(value: float | None) -> str:
    if value is None or math.isnan(value):
        return "not measured"
    return f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.4g}"


def target_text(entry: dict[str, Any]) -> str:
    """What the paper says, and how near we must come, such as `81 % (within 2)`."""
    stated = entry["paper_value"] is not None
    relation = {"within": "", "at_least": "at least ", "at_most": "at most "}[entry["compare"]]
    text = relation + _with_unit(number(entry["paper_value" if stated else "expected"]), entry["unit"])
    tolerance = f" (within {number(entry['tolerance'])})" if entry["tolerance"] else ""
    return f"{text}{tolerance}" if stated else f"no number; read as {text}{tolerance}"


def value_text(entry: dict[str, Any]) -> str:
    spread = f" ± {number(float(format(entry['spread'], '.2g')))}" if entry["spread"] else ""
    unit = "" if number(entry["value"]) == number(None) else entry["unit"]
    return _with_unit(number(entry["value"]) + spread, unit)


def _with_unit(amount: str, unit: str) -> str:
    """One of `ticks a frame` is `1 tick a frame`."""
    if amount == "1" and not unit.startswith("times"):
        unit = re.sub(r"^([a-z]{3,}?)(?:(?<=ss)es|s)\b", r"\1", unit)
    return f"{amount} {unit}".strip()
