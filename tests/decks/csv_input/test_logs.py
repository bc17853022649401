"""Tables as instruments write them: no headings, settings on top, a last line that stops short, workbooks."""

import io
import zipfile

import openpyxl
import pytest

from magdeck.decks import workbook
from magdeck.decks.csv_input.preamble import stated_number, statements
from magdeck.decks.csv_input.table import Quantity, has_table, read_csv
from magdeck.decks.deck import Deck
from magdeck.decks.options import Options
from magdeck.decks.problems import DeckError, Problems

H = Quantity("H", ("applied field", "µ0H"), {"Oe": 1.0, "mT": 10.0})
MOMENT = Quantity("Moment", (), {"emu": 1.0, "A m^2": 1000.0, "emu/cm3": 7.0})
VOLUME = Quantity("Volume", ("sample volume",), {"cm3": 1.0, "mm3": 0.001})
LOG = "H (Oe),Moment (emu)\n" + "".join(f"{row},{100 + row}.25\n" for row in range(30))


def table_of(source, **settings):
    deck = Deck.from_text(source) if isinstance(source, str) else Deck.from_bytes(source, "book.xlsx")
    return read_csv(deck, Problems(), (H, MOMENT), options=Options(settings=settings))


def numbers_of(table):
    return [table.numbers(table.column(quantity)).tolist() for quantity in (H, MOMENT)]


def book_of(**sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(content := io.BytesIO())
    return content.getvalue()


@pytest.mark.parametrize(
    "text",
    [
        "1,9,2.5\n3,9,4.5\n",
        "1\t9\t2,5\n3\t9\t4,5\n",
        "  1  9  2.5\n  3  9  4.5\n",
        "Export\n\nPoints = 2\nRange,1\n1;9;2,5\n3;9;4,5\n",
        "ch0,ch1,ch2\n1,9,2.5\nch0,ch1,ch2\n3,9,4.5\n",
    ],
)
def test_columns_names_a_table_that_has_no_usable_headings(text):
    table = table_of(text, columns="H (Oe),-,Moment (emu)")
    assert numbers_of(table) == [[1, 3], [2.5, 4.5]]
    assert not table.problems.found


@pytest.mark.parametrize(
    ("columns", "words"),
    [
        ("H (Oe),Moment (emu)", "names 2 columns, and row 1 has 3 cells"),
        ("H (Oe),a,b", "no column for Moment"),
        ("H,-,Moment (emu)", "'H' states no unit"),
    ],
)
def test_names_that_do_not_fit_are_refused(columns, words):
    with pytest.raises(DeckError, match=f"--columns.*{words}"):
        numbers_of(table_of("1,9,2.5\n3,9,4.5\n", columns=columns))


def test_a_first_line_caught_half_way_is_left_out_with_a_warning():
    table = table_of("9,2.5\n1,9,2.5\n3,9,4.5\n", columns="H (Oe),-,Moment (emu)")
    assert (len(table), table.title) == (2, "")
    assert [problem.place.card for problem in table.problems.found] == [1]


@pytest.mark.parametrize(
    ("heading", "size"),
    [("Moment (A m^2)", 1000), ("Moment [A·m²]", 1000), ("moment_Am2", 1000), ("Moment(emu/cm³)", 7)],
)
def test_units_with_powers(heading, size):
    assert numbers_of(table_of(f"µ0H (mT),{heading}\n1,2\n")) == [[10], [2 * size]]


@pytest.mark.parametrize("end", ["30", "30\n", "30,", "30,-", "30,13", "30,130.", "30,130.2"])
def test_a_cut_off_last_line_is_left_out_with_a_warning(end):
    table = table_of(LOG + end)
    assert numbers_of(table)[1][-1] == 129.25
    assert [(it.severity, it.place.card) for it in table.problems.found] == [("warning", 32)]


@pytest.mark.parametrize("end", ["30,130.25", "30,5.00", "30,130\n"])
def test_a_whole_last_line_is_kept(end):
    table = table_of(LOG + end)
    assert (len(table), table.problems.found) == (31, [])


@pytest.mark.parametrize(
    "line", ["Volume = 20 mm3", "# Sample volume (cm³): 0.02", "Volume,2E-2,cm^3", '"Volume: 20 mm³",']
)
def test_settings_above_the_table_can_be_read(line):
    table = table_of(f"A strip\nPoints = 30\n{line}\n{LOG}")
    assert statements(table)[0][:2] == ("Points", "30")
    volume, place = stated_number(table, VOLUME)
    assert (volume, place.card) == (pytest.approx(0.02), 3)


@pytest.mark.parametrize("lines", ["Volume = 20", "Volume (cm3) = 20 mm3", "Volume = 1 cm3\nVolume = 2 cm3"])
def test_a_setting_in_doubt_is_refused(lines):
    with pytest.raises(DeckError, match="Volume"):
        stated_number(table_of(f"{lines}\n{LOG}"), VOLUME)


def test_a_table_is_told_by_its_headings():
    assert has_table(Deck.from_text(LOG), (H, MOMENT))
    assert not has_table(Deck.from_text(LOG), (H, VOLUME))


ROWS = [["Strip 7, annealed"], [], ["H (Oe)", "Moment (emu)", "Note"], [1, 1.234], [3, 4e-7, 'a "b", c']]


def test_a_workbook_gives_the_sheet_that_has_the_table_with_its_own_row_numbers():
    table = table_of(book_of(Notes=[["text"]], Gains=[[1, 2]] * 9, Data=ROWS))
    assert numbers_of(table) == [[1, 3], [1.234, 4e-7]]
    assert (table.title, table.lines[1].card) == ("Strip 7, annealed", 5)


def test_of_two_sheets_with_tables_one_must_be_named():
    content = book_of(First=ROWS, Second=[*ROWS[:3], [5, 6]])
    with pytest.raises(DeckError, match=r"First and Second.*--sheet"):
        table_of(content)
    assert has_table(Deck.from_bytes(content, "book.xlsx"), (H, MOMENT))
    assert numbers_of(table_of(content, sheet="second")) == [[5], [6]]
    with pytest.raises(DeckError, match="no sheet 'Third'"):
        table_of(content, sheet="Third")


def test_a_damaged_or_swollen_workbook_is_refused(monkeypatch):
    content = book_of(Data=ROWS)
    with pytest.raises(DeckError, match="damaged"):
        table_of(content[: len(content) // 2])
    monkeypatch.setattr(workbook, "MOST_UNPACKED_BYTES", 10**6)
    with zipfile.ZipFile(swollen := io.BytesIO(content), "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/padding.xml", b" " * 10**6)
    with pytest.raises(DeckError, match="1 MB unpacked"):
        table_of(swollen.getvalue())
