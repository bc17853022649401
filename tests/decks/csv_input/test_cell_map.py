import pytest

from magdeck.decks.csv_input.cell_map import CellMap


@pytest.mark.parametrize(
    "head",
    [
        ["Run,Radius (m),Bx (nT)"],
        ["Magnets of 250, 150, -100", "", "Run,Radius_m,Bx [nT]"],
        ["Run,Radius,Bx", "-,m,nT"],
        ["Run,Radius (m),Bx (nT)", "-,m,-"],
    ],
)
def test_cells_have_the_names_and_units_of_their_headings(head):
    cards = [*head, "1,0.5,4.56", "1,0.65,4.60"]
    cells = CellMap(cards)
    assert not cells.use(1, cards[0])
    found = [(it.label, it.field.unit, it.value) for it in cells.use(len(cards), cards[-1]).entries]
    assert found == [("Run", "", 1), ("Radius", "m", 0.65), ("Bx", "nT", 4.6)]


@pytest.mark.parametrize(
    "text",
    [
        "H (A/m);B (T)|1,5;0,25|2,5;0,3",
        "H (A/m) B (T)|1,5 0,25|2,5 0,3",
        'H (A/m),B (T)|"1,5","0,25"|"2,5","0,3"',
        "# H / A/m,B in T|# second run|1.5,0.25|2.5,0.3",
        "H (A/m),B (T) at 40 cm|1.5,0.25 T|2.5,0.3 T",
        "H (A/m),B (T)|\u22121.5,0.25|2.5,\xa00.3",
    ],
)
def test_cells_are_parted_as_the_reader_parts_them(text):
    cards = text.split("|")
    entries = CellMap(cards).use(len(cards), cards[-1]).entries
    assert [(it.label[0], it.field.unit, it.value) for it in entries] == [("H", "A/m", 2.5), ("B", "T", 0.3)]


def test_a_mistyped_number_is_a_cell_and_a_label_or_a_time_is_not():
    cards = ["Time,Angle (deg),Bx (nT)", "12:00,0,2.5", "12:01,10,3.5", "12:02,after,1O.5"]
    assert [(it.label, it.value) for it in CellMap(cards).use(4, cards[3]).entries] == [("Bx", None)]
