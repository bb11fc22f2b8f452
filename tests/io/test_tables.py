"""Tables as people save them. Each expected value is what the person who typed the cell meant."""

import datetime

import openpyxl
import pytest

from frameflow_io.errors import FileError
from frameflow_io.tables import read_sheets, read_table
from frameflow_io.workbooks import workbook_bytes


def table_of(tmp_path, text, encoding="utf-8"):
    (tmp_path / "t.csv").write_bytes(text.encode(encoding))
    return read_table(tmp_path / "t.csv")


def numbers(table):
    return [[cell.number() for cell in row] for row in table.rows]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
@pytest.mark.parametrize(
    "text",
    [
        "hour,T (°C)\n0,-1.5\n1,1200\n",
        "hour;T (°C)\r\n0;-1,5\r\n1;1 200\r\n",
        "hour\tT (°C)\n0\t-1,50\n1\t1.200,0",
        'hour,T (°C)\n0,"-1,5"\n1,"1,2E+03"\n',
        "sep=;\nhour;T (°C)\n0;-1.5\n1;1'200\n",
        "Roof; west, 2024\n\nhour, T (°C)\n,\n0, -1.5\n\nhour,T (°C)\n1, 1200,,\n",
        "Roof, west;;\n;;\n;hour;T (°C)\n;0;-1,5\n;1;1200\n",
    ],
)
def test_dialects_and_encodings(tmp_path, text, encoding):
    table = table_of(tmp_path, text, encoding)
    assert [cell.text for cell in table.header] == ["hour", "T (°C)"]
    assert numbers(table) == [[0, -1.5], [1, 1200]]


def test_a_table_without_a_header_keeps_its_first_row(tmp_path):
    table = table_of(tmp_path, "0;1,5\n1;2,5\n")
    assert [cell.text for cell in table.header] == ["", ""]
    assert numbers(table) == [[0, 1.5], [1, 2.5]]


@pytest.mark.parametrize("text", ["a;b\n1;1,234\n2;0,5", "a;b\n0,5;1,234", "a,b\n1,1.234"])
def test_other_cells_settle_the_decimal_mark(tmp_path, text):
    assert table_of(tmp_path, text).rows[0][1].number() == 1.234


@pytest.mark.parametrize("text", ["a;b\n\n1;1,234", "a;b\n\n0,5;1.234", 'a,b\n\n1,"1,234"'])
def test_an_ambiguous_number_is_named(tmp_path, text):
    with pytest.raises(FileError, match=r"t\.csv, cell B3: .* can mean 1\.234 or 1234"):
        numbers(table_of(tmp_path, text))


@pytest.mark.parametrize("text", ["nan", "inf", "1e999", "1_0", "1,2,3", "12 34", "#REF!", "-"])
def test_what_is_no_number_is_named(tmp_path, text):
    with pytest.raises(FileError, match=r"cell B2: .* is not a number"):
        numbers(table_of(tmp_path, f"a;b\n1;{text}\n"))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "is empty"),
        (b'a;b\n1;"2\n3;4\n', "row 2: a quote is never closed"),
        (b"PK\x03\x04 cut short", "not a readable workbook"),
        (b"\xd0\xcf\x11\xe0", "old .xls"),
    ],
)
def test_unreadable_files(tmp_path, content, message):
    (tmp_path / "t.csv").write_bytes(content)
    with pytest.raises(FileError, match=message):
        read_table(tmp_path / "t.csv")


def test_workbook_cells(tmp_path):
    workbook = openpyxl.Workbook()
    for row in (["Title"], [], list("abcde"), [1.234, "0,5", 0.6, datetime.datetime(2024, 5, 1), "=A4*2"]):
        workbook.active.append(row)
    workbook.active["C4"].number_format = "0%"
    workbook.create_sheet("empty")
    workbook.save(tmp_path / "t.xlsx")
    table = read_table(tmp_path / "t.xlsx")
    plain, text, percentage, date, formula = table.rows[0]
    assert (table.title, plain.number(), text.number(), percentage.number("%")) == ("Title", 1.234, 0.5, 60)
    with pytest.raises(FileError, match=r"sheet 'Sheet', cell D4: .* is a date"):
        date.number()
    assert formula.text == "=A4*2"  # never calculated, so it must not pass for an empty cell
    with pytest.raises(FileError, match="unpacks to"):
        read_sheets(tmp_path / "t.xlsx", megabytes=0.01)


def test_written_text_is_never_a_formula(tmp_path):
    (tmp_path / "t.xlsx").write_bytes(workbook_bytes({"one": [["name", "x"], ["=1+1", 2.5]], "two": [["a"]]}))
    cell = openpyxl.load_workbook(tmp_path / "t.xlsx")["one"]["A2"]
    assert (cell.value, cell.data_type) == ("=1+1", "s")
    assert [c.value for c in read_table(tmp_path / "t.xlsx", "ONE").rows[0]] == ["=1+1", 2.5]
    with pytest.raises(FileError, match="sheets 'one', 'two'"):
        read_table(tmp_path / "t.xlsx")
