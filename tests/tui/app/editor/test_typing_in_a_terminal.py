"""The rule of typing, with the bytes that a terminal sends, checked on the file that is saved."""

from pseudo_terminal import MAGDECK, Terminal
from support import run_text

UP, DOWN, RIGHT, ESCAPE, TAB, ENTER = "\x1b[A", "\x1b[B", "\x1b[C", "\x1b", "\t", "\r"
RUN, SAVE, FIND, UNDO, NEW, QUIT, ADD = "\x12", "\x13", "\x06", "\x1a", "\x0e", "\x11", "\x01"
SPHERE = "   96.00   1.000   0.000"


def click(card, column):
    return "".join(f"\x1b[<0;{5 + column};{4 + card}{end}" for end in "Mm")


def test_every_way_of_arriving_at_a_number_lets_typing_replace_it(deck):
    # Each step is keys to send, then a sign on the screen; at the end stands the card that is saved.
    sequences = [
        [DOWN + "50" + RUN, "Ran SA3024", ESCAPE, "R1 = 50 in", "60", "     60.   1.000   0.000"],
        [DOWN + "50" + RUN, "Ran SA3024", ESCAPE + "61", "     61.   1.000   0.000"],
        [DOWN + "48", "     48.   1.000   0.000"],
        [2 * DOWN + UP + "47", "     47.   1.000   0.000"],
        [click(2, 7), "R1 = 96 in", "46", "     46.   1.000   0.000"],
        [DOWN + RIGHT + TAB + "45", "     45.   1.000   0.000"],
        [DOWN + TAB + "2", "   96.00      2.   0.000"],
        [FIND + "radius" + ENTER + "44", "     44.   1.000   0.000"],
        [DOWN + 3 * RIGHT + "43", "   43.00   1.000   0.000"],
        [DOWN + "0.25 m", "R1: 0.25 m is 9.84252 in.", "", " 9.84252   1.000   0.000"],
        [DOWN + "42" + TAB + "3.25" + UNDO, "     42.   1.000   0.000"],
    ]
    original = deck.read_text()
    with Terminal([MAGDECK, deck]) as terminal:
        terminal.wait_for("N0 = 6")
        for *steps, card in sequences:
            for keys, sign in zip(steps[::2], [*steps[1::2], ""], strict=True):
                terminal.send(keys)
                terminal.wait_for(sign)
            terminal.send(SAVE)
            terminal.wait_for("Saved")
            assert deck.read_text() == original.replace(SPHERE, card)
            terminal.send(3 * UNDO + "\x1b[1;5H")
            terminal.wait_for(SPHERE)
            terminal.wait_for("card 1, col 1")


def test_a_fourth_magnet_and_a_second_case_take_under_15_keys(deck):
    values = ["10", "20", "-30", "500", "2 A m^2", "-700"]
    magnet = [ADD, ENTER, *(it for value in values for it in (value, TAB))][:-1]
    case = [ADD, *"case", ENTER]
    assert len(magnet) - len(values) + len(case) < 15
    with Terminal([MAGDECK]) as terminal:
        terminal.wait_for("N0 = 6")
        terminal.send(NEW + "sa5024" + ENTER)
        terminal.wait_for("N0 = 16")
        terminal.send("".join(magnet + case) + SAVE + "four.sa5024" + ENTER + QUIT)
        assert terminal.wait_for_exit() == 0
    result = run_text(deck.with_name("four.sa5024").read_text(), "sa5024")
    assert [case.values["actual_dipole"] for case in result.cases] == [[3000, -700, 500]] * 2
    assert not result.diagnostics
