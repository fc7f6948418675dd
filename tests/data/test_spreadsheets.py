import zipfile

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from respike.data.spreadsheets import cells
from respike.data.spreadsheets.notation import parse_unit
from respike.data.spreadsheets.tables import read_table
from respike.errors import InputError

CLEAN = "pulse,G (µS)\n1,1.5\n2,2.25\n3,1200.5\n"


@pytest.fixture
def read(tmp_path):
    def read(content, **options):
        path = tmp_path / "table.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_table(path, **options)

    return read


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


FORMS = {
    **{page: CLEAN.encode(page) for page in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252", "cp437")},
    "shift-jis": CLEAN.replace("µ", "\u03bc").encode("cp932"),
    "windows lines": CLEAN.replace("\n", "\r\n"),
    "old mac lines": CLEAN.replace("\n", "\r"),
    "blank lines": CLEAN.replace("\n", "\n\n"),
    "trailing separators": CLEAN.replace("\n", ",,\n"),
    "tabs": CLEAN.replace(",", "\t"),
    "german": "sep=;\npulse;G [µS]\n1;1,5\n2;2,25\n3;1.200,5\n",
    "french": "pulse\tG / µS\n1\t1,5\n2\t2,25\n3\t1\u202f200,5\n",
    "quoted decimal commas": '"pulse","G in uS"\n"1","1,5"\n"2","2,25"\n"3","1200,5"\n',
    "aligned": "pulse   G (µS)\n-----   ------\n    1      1.5\n    2     2.25\n    3   1200.5\n",
    "numpy": "# wafer 3\n# pulse G_uS\n1.0e+00 1.5e+00\n2.0e+00 2.25e+00\n3.0e+00 1.2005e+03\n",
    "units row": "pulse,G\n,µS\n1,1.5\n2,2.25\n3,1200.5\n",
    "titles": "Wafer 3, die 12\nTemperature,300\n2024\n\n" + CLEAN,
    "remarks": "pulse,G (µS)\n1,1.5\n# paused\n2,2.25\npulse,G (µS)\n3,1200.5\nMean,401.4\nEnd of data\n",
    "units in cells": "pulse,G (µS)\n1,1500 nS\n2,2.25\n3,1.2005mS\n",
}


@pytest.mark.parametrize("form", FORMS)
def test_every_way_of_saving_gives_the_same_table(read, form):
    table = read(FORMS[form])
    pulse, conductance = table.columns
    assert (pulse.name, conductance.name, parse_unit(conductance.unit)) == ("pulse", "G", ("S", 1e-6))
    assert_array_equal(table.numbers(pulse), [1, 2, 3])
    assert_allclose(table.numbers(conductance), [1.5, 2.25, 1200.5])


@given(
    rows=st.lists(st.tuples(*[st.floats(-1e9, 1e9)] * 3), min_size=1, max_size=8),
    marks=st.sampled_from([",.", ";.", ";,", "\t.", "\t,", " .", " ,", "|."]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    above=st.sampled_from(["", "x{0}y{0}z\n", "Run 7 at 25 °C\n\nx{0}y{0}z\n"]),
)
def test_any_numbers_come_back_exactly(tmp_path_factory, rows, marks, encoding, above):
    separator, decimal = marks
    body = "\n".join(separator.join(f"{value:.17e}".replace(".", decimal) for value in row) for row in rows)
    path = tmp_path_factory.getbasetemp() / "numbers.txt"
    path.write_text(above.format(separator) + body, encoding=encoding)
    assert_array_equal(np.transpose([column.values for column in read_table(path).columns]), rows)


@given(st.one_of(st.binary(max_size=60), st.text('0123456789,;. \t\n"#-eS(µ)', max_size=60).map(str.encode)))
def test_any_bytes_give_a_table_or_one_line(tmp_path_factory, content):
    path = tmp_path_factory.getbasetemp() / "anything.csv"
    path.write_bytes(content)
    try:
        table = read_table(path)
    except InputError as error:
        assert str(error).startswith(str(path)) and "\n" not in str(error)
    else:
        assert {len(column.values) for column in table.columns} == {len(table.lines)}


def test_titles_with_numbers_do_not_outvote_one_row(read):
    table = read("Run 7 at 25 C\nWafer 3 of 4\n\nx,y,z\n0.125,0.250,0.375\n")
    assert [column.values[0] for column in table.columns] == [0.125, 0.25, 0.375]


def test_missing_values_are_missing_and_never_zero(read):
    table = read("a,b\n1,0\n2,\n3,NA\n4,#N/A\n5,-\n6\n7,8\n")
    assert_array_equal(table.numbers(table.columns[1]), [0, *[np.nan] * 5, 8])


def test_a_short_aligned_row_keeps_its_columns(read):
    table = read("   a     b\n 1.5  10.5\n 2.5  20.5\n      30.5\n")
    assert_array_equal([column.values for column in table.columns], [[1.5, 2.5, np.nan], [10.5, 20.5, 30.5]])


def test_labelled_rows_without_numbers_stay_while_titles_and_totals_go(read):
    table = read("Wafer 3,,\nphase,n,G\nset,,\nset,1,1.5\nset,2,2.5\nreset,3,2.0\nreset,NA,NA\nMean,2,2.0\nThe end,,\n")
    assert [column.name for column in table.columns] == ["phase", "n", "G"]
    assert_array_equal(table.columns[2].values, [np.nan, 1.5, 2.5, 2, np.nan])


def test_text_columns_are_kept(read):
    label, x = read('activity,x\nsit,0.5\n"walk, fast",0.25\nNA,1\n').columns
    assert (label.numeric, label.text, x.numeric) == (False, ["sit", "walk, fast", "NA"], True)


@pytest.mark.parametrize("line", [2, 3, 5])
def test_a_typing_error_is_named_with_its_line(read, line):
    lines = ["n,G", "1,1.5", "2,2.5", "3,3.5", "4,4.5"]
    lines[line - 1] += "x"
    table = read("\n".join(lines))
    with pytest.raises(InputError, match=rf"line {line}, column 'G': '\d.5x' is not a number"):
        table.numbers(table.columns[1])


@pytest.mark.parametrize("content", ["a,b\nabout 2.0,1.5\n3.5,2.5\n4.5,3.5\n", "a\n>2.0\n3.5\n4.5\n"])
def test_a_mistyped_first_row_does_not_pass_for_the_header(read, content):
    table = read(content)
    with pytest.raises(InputError, match="line 2, column 'a'"):
        table.numbers(table.columns[0])


def test_a_header_of_column_numbers_is_not_data(read):
    assert_array_equal(read("0,1,2\n0.5,0.6,0.7\n1.5,1.6,1.7\n").columns[2].values, [0.7, 1.7])


@pytest.mark.parametrize(
    ("content", "point", "comma"),
    [("12,5\n14,75\n19,5\n", [12, 14, 19], [12.5, 14.75, 19.5]), ("1,250\t5\n2,500\t6\n", [1250, 2500], [1.25, 2.5])],
)
def test_an_ambiguous_comma_names_the_option_that_settles_it(read, content, point, comma):
    with pytest.raises(InputError, match="--decimal"):
        read(content)
    assert_array_equal(read(content, decimal="point").columns[0].values, point)
    assert_array_equal(read(content, decimal="comma").columns[0].values, comma)


def test_a_header_tells_one_column_of_decimal_commas_from_two_of_integers(read):
    assert len(read("G (uS)\n12,5\n14,75\n").columns) == 1
    assert len(read("x,y\n12,5\n14,75\n").columns) == 2


def test_a_workbook_reads_like_text(tmp_path):
    rows = [["Wafer 3"], [], [None, "pulse", "G (µS)"], [None, 1, 1.125], [None, 2, "2.25"], [None, 3, 1200.5]]
    table = read_table(workbook(tmp_path / "book.xlsx", notes=[["by hand"]], data=rows))
    assert_array_equal([column.values for column in table.columns], [[1, 2, 3], [1.125, 2.25, 1200.5]])
    assert (table.titles, list(table.lines)) == (["Wafer 3"], [4, 5, 6])


def test_several_sheets_need_a_choice(tmp_path):
    path = workbook(tmp_path / "book.xlsx", up=[[1], [2], [3]], down=[[3], [2], [1]])
    with pytest.raises(InputError, match="--sheet to one of 'up', 'down'"):
        read_table(path)
    assert_array_equal(read_table(path, sheet="down").columns[0].values, [3, 2, 1])


def test_a_formula_without_a_result_is_not_taken_for_a_missing_value(tmp_path):
    with pytest.raises(InputError, match="formula in A3"):
        read_table(workbook(tmp_path / "book.xlsx", data=[[1], [2], ["=A2+1"], [4]]))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "is empty"),
        (b"pulse,G\n", "no rows of numbers"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "neither text nor"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "save it as plain xlsx"),
        (b"PK\x03\x04cut short", "damaged"),
        (b'a,b\n1,2.5\n2,"3\n' + b"3,4.5\n" * 9, "line 3 has a quote"),
    ],
)
def test_what_is_no_table_is_refused_with_the_cause(read, content, cause):
    with pytest.raises(InputError, match=cause):
        read(content)


def test_files_past_the_limits_are_refused(read, tmp_path, monkeypatch):
    monkeypatch.setattr(cells, "MAX_BYTES", 100_000)
    monkeypatch.setattr(cells, "MAX_CELLS", 1_000)
    with zipfile.ZipFile(tmp_path / "bomb.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", " " * 200_000)
    with pytest.raises(InputError, match="unpacks to more than"):
        read_table(tmp_path / "bomb.xlsx")
    with pytest.raises(InputError, match="MB"):
        read("1.5\n" * 50_000)
    with pytest.raises(InputError, match="1,000 cells"):
        read("1.5,2.5\n" * 600)


def test_records_that_share_a_line_are_parted(read):
    table = read("1,Jog,0.5;\n1,Jog,1.5;1,Sit,2.5;\n2,Sit,3.5,;\n")
    assert_array_equal(table.columns[2].values, [0.5, 1.5, 2.5, 3.5])
    assert_array_equal(table.lines, [1, 2, 2, 3])


def test_the_code_page_that_spells_the_unit_wins(read):
    assert read("x (m/s²)\n1.5\n2.5\n".encode("cp949")).columns[0].unit == "m/s²"


def test_a_comment_with_settings_is_no_header(read):
    table = read("%geometry:640,480\n0,0,1,0\n119,28,0,100\n")
    assert (table.titles, table.columns[0].name) == (["geometry:640 480"], "")


def test_a_column_may_have_its_own_decimal_mark(read):
    table = read("n;G\n1,0024;6.8e-06\n2;1.05e-05\n11,982;1.35e-05\n")
    assert_array_equal(table.columns[0].values, [1.0024, 2, 11.982])
