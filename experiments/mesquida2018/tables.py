"""Each measurement of this paper is a small table, stored as one array for each column."""

from typing import Any

import numpy as np
import pandas as pd

from respike.outcome import Outcome


def stored(table: pd.DataFrame, metrics: dict[str, Any], enough: bool = True) -> Outcome:
    """`enough` says that sampling noise is within the tolerances of the claims, so that a verdict means something."""
    columns = {str(name): np.array(column.tolist()) for name, column in table.items()}
    return Outcome(metrics, columns, basis="paper" if enough else "shortened")
