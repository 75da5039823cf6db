import csv
import datetime as dt
import io
import struct
import zipfile

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from reserving import read_triangle
from reserving.reading.files import workbooks
from tests.support.triangles import B, close, growing, labelled, refused, values

LOCALES = {
    "plain": (",", lambda x: f"{x:.2f}"),
    "english": (",", lambda x: f"{x:,.2f}"),
    "dollars": ("\t", lambda x: f"${x:,.2f}"),
    "german": (";", lambda x: f"{x:,.2f}".translate(str.maketrans(",.", ".,"))),
    "french": (";", lambda x: f"{x:,.2f} €".translate(str.maketrans(",.", "\u00a0,"))),
    "swiss": (";", lambda x: f"{x:,.2f}".replace(",", "'")),
}


def laid_out(layout, rows, filler):
    count = len(rows)
    wide = labelled([row + [filler] * (count - len(row)) for row in rows], 2010, corner="Année")
    calendar = [["Année", *range(2010, 2010 + count)]]
    calendar += [[2010 + i, *[filler] * i, *row] for i, row in enumerate(rows)]
    records = [
        (2010 + i, 2010 + i + j, cell) for i, row in enumerate(rows) for j, cell in enumerate(row)
    ]
    return {
        "wide": [["Sinistres réglés"], [], *wide, ["Total", *rows[0]]],
        "bare": [row[1:] for row in wide[1:]],
        "newest first": [wide[0], *wide[:0:-1]],
        "turned": list(zip(*wide, strict=True)),
        "calendar": calendar,
        "calendar turned": list(zip(*calendar, strict=True)),
        "long": [("Survenance", "Année bilan", "Réglés"), *records],
    }[layout]


@given(
    growing(),
    st.sampled_from(
        ["wide", "bare", "newest first", "turned", "calendar", "calendar turned", "long"]
    ),
    st.sampled_from(list(LOCALES.values())),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"]),
    st.sampled_from(["\n", "\r\n", "\r"]),
    st.sampled_from(["", " ", "0", "-", "NA"]),
)
def test_any_triangle_reads_back(
    tmp_path_factory, rows, layout, locale, encoding, line_end, filler
):
    rows = [[cell + 0.25 for cell in row] for row in rows]
    separator, spell = locale
    text = io.StringIO()
    cells = laid_out(layout, [list(map(spell, row)) for row in rows], filler)
    csv.writer(text, delimiter=separator, lineterminator=line_end).writerows(cells)
    path = tmp_path_factory.getbasetemp() / "written.csv"
    path.write_bytes(text.getvalue().encode(encoding))
    assert values(read_triangle(path)) == rows


def test_a_doubtful_decimal_mark_is_asked_for(tmp_path):
    path = tmp_path / "a.csv"
    path.write_text("AY;12;24\n2023;950;1.200\n2024;990;\n")
    with refused("--decimal"):
        read_triangle(path)
    assert read_triangle(path, decimal=",").latest[0] == 1200


def workbook(path, rows):
    book = openpyxl.Workbook()
    book.active.title = "Paid"
    for row in [[], *([None, *row] for row in rows)]:
        book.active.append(row)
    book.save(path)
    return path


def with_error():
    rows = labelled(B)
    rows[2][3] = "#REF!"
    return rows


FILTERS = {
    "xls": "MS Excel 97",
    "ods": "calc8",
    "xlsm": "Calc MS Excel 2007 VBA XML",
    "xlsx": "Calc MS Excel 2007 XML",
}


@pytest.mark.parametrize("ending", FILTERS)
def test_workbooks_as_libreoffice_saves_them(calc, tmp_path, ending):
    saved = tmp_path / f"saved.{ending}"
    calc.open(workbook(tmp_path / "a.xlsx", labelled(B)))
    calc.save(saved, FILTERS[ending])
    assert values(read_triangle(saved)) == B
    calc.write("E4", "=1/0")
    calc.save(saved, FILTERS[ending])
    with refused(r"2022, age 36 \(cell E4\) holds the error #DIV/0!"):
        read_triangle(saved)


def xlsb(path, rows, in_1904=False):
    """The least that [MS-XLSB] asks of a workbook, since nothing here can save one."""

    def record(kind, body=b""):
        return (
            (bytes([kind]) if kind < 128 else bytes([kind & 127 | 128, kind >> 7]))
            + bytes([len(body)])
            + body
        )

    def text(value):
        return struct.pack("<I", len(value)) + value.encode("utf-16-le")

    cells = b""
    for i, row in enumerate(rows):
        if not row:
            continue
        cells += record(0, struct.pack("<I", i) + bytes(13))
        for j, cell in enumerate(row):
            if cell is not None:
                kind, body = (3, b"\x17") if cell == "#REF!" else (5, struct.pack("<d", cell))
                cells += record(kind, struct.pack("<II", j, 0) + body)
    extent = record(148, struct.pack("<4I", 0, len(rows) - 1, 0, len(rows[0]) - 1))
    sheets = record(143) + record(156, bytes(8) + text("rId1") + text("Paid")) + record(144)
    links = '<Relationships><Relationship Id="rId1" Type="{}" Target="{}"/></Relationships>'
    kinds = "http://schemas.openxmlformats.org/officeDocument/2006/relationships/"
    with zipfile.ZipFile(path, "w") as package:
        package.writestr("_rels/.rels", links.format(kinds + "officeDocument", "xl/workbook.bin"))
        package.writestr(
            "xl/workbook.bin",
            record(131)
            + record(153, bytes([in_1904]) + bytes(11))
            + sheets
            + record(157, bytes(26))
            + record(132),
        )
        package.writestr(
            "xl/_rels/workbook.bin.rels", links.format(kinds + "worksheet", "worksheets/sheet1.bin")
        )
        package.writestr(
            "xl/worksheets/sheet1.bin",
            record(129) + extent + record(145) + cells + record(146) + record(130),
        )
    return path


def test_xlsb(tmp_path):
    assert values(read_triangle(xlsb(tmp_path / "a.xlsb", labelled(B)))) == B
    with refused(r"\(cell D3\) holds the error #REF!"):
        read_triangle(xlsb(tmp_path / "b.xlsb", with_error()))


# The ends of 2021 to 2024, counted from 1904. From 1900 they would be no period's end.
SERIALS_1904 = [43099, 43464, 43829, 44195]


def dated_1904():
    header, *rows = labelled(B)
    return [header, *([serial, *row[1:]] for serial, row in zip(SERIALS_1904, rows, strict=True))]


def book_of_1904(path):
    book = openpyxl.load_workbook(workbook(path, dated_1904()))
    book.epoch = CALENDAR_MAC_1904
    book.save(path)
    return path


def test_serials_in_a_1904_workbook(tmp_path):
    for path in (book_of_1904(tmp_path / "a.xlsx"), xlsb(tmp_path / "a.xlsb", dated_1904(), True)):
        assert read_triangle(path).valuation == dt.date(2024, 12, 31)


@pytest.mark.parametrize("ending", FILTERS)
def test_serials_in_a_1904_workbook_as_libreoffice_saves_it(calc, tmp_path, ending):
    calc.open(book_of_1904(tmp_path / "a.xlsx"))
    calc.save(tmp_path / f"saved.{ending}", FILTERS[ending])
    assert read_triangle(tmp_path / f"saved.{ending}").valuation == dt.date(2024, 12, 31)


def test_a_formula_never_calculated_is_not_a_blank(tmp_path):
    rows = labelled(B)
    rows[2][3] = "=180+10"
    with refused("formula with no saved value"):
        read_triangle(workbook(tmp_path / "a.xlsx", rows))


def test_a_range_keeps_its_title(tmp_path):
    rows = [["Incremental payments"], *labelled([[10, 20], [30]]), [], *labelled(B)]
    path = workbook(tmp_path / "a.xlsx", rows)
    with refused("(?s)--range B3:D5.*--range B7:F11"):
        read_triangle(path)
    assert read_triangle(path, range="B3:D5").latest == close([30, 30])
    assert values(read_triangle(path, sheet="paid", range="$B$7:$F$11")) == B
    with refused('no sheet "x". The sheets are "Paid"'):
        read_triangle(path, sheet="x")


def test_unusable_files(tmp_path, monkeypatch):
    good = workbook(tmp_path / "good.xlsx", labelled(B))
    ole = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(600)
    for content, message in (
        (b"", "is empty"),
        (good.read_bytes()[:2000], "damaged, cut short"),
        (ole, "damaged"),
        (ole + "EncryptedPackage".encode("utf-16-le"), "encrypted"),
        (b"PAR1abc", "damaged"),
        (b"\x89PNG\r\n\x1a\n\x00\x01" + bytes(range(256)), "CSV"),
        (b"AY,12,24,36\n2021,1,2,3\n2022,1,2,\n2023,1", "cut short"),
        (b"hello", "No triangle"),
    ):
        (tmp_path / "bad").write_bytes(content)
        with refused(message):
            read_triangle(tmp_path / "bad")
    with refused("Cannot read"):
        read_triangle(tmp_path / "absent.csv")
    monkeypatch.setattr(workbooks, "LARGEST_UNPACKED", 5000)
    with refused("limit is 1 GB"):
        read_triangle(good)


def with_strays(path, rows, far="XFD1048576"):
    book = openpyxl.Workbook()
    for i, row in enumerate(rows, 5000):
        for j, cell in enumerate(row, 200):
            book.active.cell(i, j, cell)
    book.active["A1"], book.active[far] = "Notes", 1
    book.save(path)
    return path


def held(path):
    (sheet,) = workbooks.workbook_sheets(path, None)
    return len(sheet.rows) * len(sheet.rows[0])


def test_only_the_cells_near_filled_ones_are_held(tmp_path):
    path = with_strays(tmp_path / "a.xlsx", labelled(B))
    triangle = read_triangle(path)
    assert values(triangle) == B and triangle.source.cell(3, 0) == "GS5004" and held(path) < 1000
    assert values(read_triangle(path, range="GA4000:GV5004")) == B
    with refused(r"\(cell GU5002\) holds the error #REF!"):
        read_triangle(with_strays(path, with_error()))
    far = xlsb(tmp_path / "a.xlsb", [*labelled(B), *[[]] * 900_000, [*[None] * 25, 1]])
    assert values(read_triangle(far)) == B and held(far) < 1000


@pytest.mark.parametrize("ending", ["xls", "ods"])
def test_a_stray_cell_as_libreoffice_saves_it(calc, tmp_path, ending):
    saved = tmp_path / f"saved.{ending}"
    calc.open(with_strays(tmp_path / "a.xlsx", labelled(B), "IV65536"))
    calc.save(saved, FILTERS[ending])
    assert read_triangle(saved).source.cell(3, 0) == "GS5004" and held(saved) < 1000


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ('"12" "24" "36"\n"2021" 10 15 16\n"2022" 11 17 NA\n"2023" 12 NA NA\n', [10, 15, 16]),
        ("AY 12 24 36\n2021 10 15 16\n2022 11 17\n2023 12", [10, 15, 16]),
        (
            "Paid claims\n"
            "Origin     12     24     36\n"
            "2021           1,500     16\n"
            "2022       11     17\n"
            "2023       12\n",
            [None, 1500, 16],
        ),
    ],
)
def test_text_separated_by_spaces(tmp_path, text, expected):
    (tmp_path / "a.txt").write_text(text)
    assert values(read_triangle(tmp_path / "a.txt", basis="cumulative")) == [
        expected,
        [11, 17],
        [12],
    ]


def test_control_characters_become_spaces():
    rows = [["Origin", 12, 24], ["\x1b[2Ja\x0bb", 1, 2], ["c", 3]]
    assert read_triangle(rows).origins == ("[2Ja b", "c")
