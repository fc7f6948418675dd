"""The tables behind the figures, through their CSV files."""

import pandas as pd
from hypothesis import given
from hypothesis import strategies as st

from respike.tables import read_table, write_table

NAMES = st.sampled_from(["007", "7", "1.50", "1e3", "+1", "-0", "TRUE", "nan", "NA", "inf", "=1+1", "'a", " 2", "cat"])


@given(st.lists(NAMES, min_size=1, max_size=4))
def test_a_class_name_reads_back_as_it_was_spelt(tmp_path_factory, names):
    file = tmp_path_factory.getbasetemp() / "names.csv"
    write_table(pd.DataFrame({"class": names, "rate": 0.5}), file)
    table = read_table(file)
    assert [str(name) for name in table["class"]] == names and table["rate"].dtype == float
