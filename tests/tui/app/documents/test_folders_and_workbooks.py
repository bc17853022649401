import pytest
from driving import journey, opened
from openpyxl import Workbook
from support import run_text, sample_text


@pytest.fixture
def elsewhere(deck):
    """A deck that is not in the working folder."""
    (deck.parent / "case").mkdir()
    return deck.rename(deck.parent / "case" / "input.sa3024")


@journey
async def test_a_deck_and_one_made_from_it_are_saved_in_its_folder(elsewhere):
    async with opened(elsewhere) as user:
        await user.press("ctrl+w", "'copy.sa3024'", "enter", "ctrl+r")
        await user.press("f9", "'sa4024'", "enter")
        await user.press("ctrl+s", "'made.sa4024'", "enter")
    assert {"copy.sa3024", "made.sa4024"} <= {path.name for path in elsewhere.parent.iterdir()}


@journey
async def test_a_printout_that_is_saved_over_is_kept(elsewhere):
    elsewhere.with_name("printout.txt").write_text("the only copy\n")
    async with opened(elsewhere) as user:
        await user.press("ctrl+w", "'printout.txt'", "enter", "'o'")
        assert "printout.txt.kept-1" in user.screen
    assert elsewhere.with_name("printout.txt.kept-1").read_text() == "the only copy\n"


@journey
async def test_a_workbook_opens_on_its_table_and_is_saved_only_as_csv(elsewhere):
    book, path = Workbook(), elsewhere.with_name("lab.xlsx")
    for number in range(1000):
        book.active.append([number, number / 7])
    table = book.create_sheet("Turn 1")
    for line in sample_text("nearfield").splitlines()[4:]:
        table.append(line.split(","))
    book.save(path)
    before = path.read_bytes()
    async with opened(path) as user:
        assert "This is the sheet 'Turn 1' of lab.xlsx" in user.screen
        await user.press("ctrl+f", "'409.79'", "enter", "'409.8'", "ctrl+r")
        assert "409.8," in "".join(user.bench.runner.latest.parsed.deck.cards)
        await user.press("ctrl+s", "'lab.xlsx'", "enter", "'o'")
        assert "a workbook is never" in user.screen
        await user.press("'s'", "enter", "ctrl+p", "'sheet'", "enter", "enter")
        assert user.cards[7] == "7,1"
    assert path.read_bytes() == before
    saved = path.with_name("lab-Turn-1.csv").read_text()
    assert "0.65,409.8," in saved
    assert run_text(saved, "nearfield").cases
