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
