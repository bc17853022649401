"""Files and calls that worked in release 65554e4, and that later checks could mistake for something else."""

from support import errors_of, overtype, run_text, sample_text


def test_a_title_like_headings_leaves_a_short_deck_a_deck():
    points = [f"{h / 10:10.2f}{h / 4:10.2f}" for h in range(-10, 11)]
    cards = ["    1", *("".join(points[first : first + 3]) for first in range(0, 21, 3)), "    0"]
    (titled,), (plain,) = (run_text("\n".join([it, *cards]), "ratfit").cases for it in ("H OE B KG", "ROD"))
    assert (titled.title, titled.values) == ("H OE B KG", plain.values)


def test_the_symbols_of_a_map_are_no_headings_of_a_loop():
    (error,) = errors_of(overtype(sample_text("plot"), 13, 1, "  ???"), "plot")
    assert (error.place.card, error.place.field) == (13, "DA")


def test_the_bundled_originals_pass_when_strict(magdeck):
    assert magdeck("verify", "--strict", "--only", "table-*").status == 0
