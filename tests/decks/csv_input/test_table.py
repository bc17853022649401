import pytest

from magdeck.decks.csv_input.table import Quantity, read_csv
from magdeck.decks.deck import Deck
from magdeck.decks.problems import DeckError, Problems

H = Quantity("H", ("field strength",), {"Oe": 1.0, "A/m": 0.0125, "kA/m": 12.5})
B = Quantity("B", ("flux density",), {"G": 1.0, "T": 1e4, "uT": 0.01})


def read(text):
    problems = Problems()
    table = read_csv(Deck.from_text(text), problems, (H, B))
    columns = [table.numbers(table.column(quantity)).tolist() for quantity in (H, B)]
    if problems.found:
        raise DeckError(problems.found)
    return columns


@pytest.mark.parametrize(
    "text",
    [
        "H (Oe),B (G)\n0.5,1250\n-2,-30.25\n",
        "H (Oe),B (G)\n0.5 Oe,1250G\n-2 oe,-30.25 gauss\n",
        "H (Oe);B (T)\n0.500;0.125\n-2.000;-0.003025\n",
        "b_gauss;h_oe\n1250;0,5\n-30,25;-2\n",
        "H [A/m]\tB [T]\t\n40\t0.125\t\n\n-160\t-3.025E-03\t\n",
        "h_A_per_m,B/ΜT\n40,125000\n−160,-3025\n",
        'sep=|\n"H in kA/m"|"Flux density B (G)"\n0.04|1250\n-.16|-30.25',
        'Rod 7, H, B\n"By AB\n,,\n,H (Oe),B (G),Note\n1,"0,5","1.250,0","a, b"\n2,-2,"-30,25",\n,,,\n',
        'H,B\n(Oe),(G)\n0.5,"1,250.0"\n# reversed\nH,B\n-2,-30.25\n',
        '"H\n(Oe)","B\n(G)"\n0.5,1250\n-2,-30.25\n',
        "# H (Oe)  B (G)\n 0.5  1250\n-2    -30.25\n",
        "```csv\nH (Oe);B (G)\n0,500;1\u00a0250\n-2,000;-30,250\n```\n",
    ],
)
def test_every_form_gives_the_same_numbers(text):
    assert read(text) == [pytest.approx([0.5, -2]), pytest.approx([1250, -30.25])]


@pytest.mark.parametrize(
    ("text", "card", "column", "words"),
    [
        ("H (Oe);B (G)\n1;1,250\n", 2, 3, "could mean 1.250 or 1250"),
        ("H (Oe);B (G)\n1,5;1.250\n", 2, 5, "could mean 1.250 or 1250"),
        ("H (Oe),B (G)\n1,2\n1,5,2\n", 3, 5, "3 cells under 2 headings"),
        ("H (Oe),B (G),T\n1,2,3\n1,2,3\n1,3\n", 4, 4, "2 cells under 3 headings"),
        ("H (Oe),B (G)\n\n1,nan\n", 3, 3, "row 3, column 2 is 'nan'"),
        ("H (Oe),B (G)\n1,1_000\n", 2, 3, "not a number"),
        ("H (Oe),B (G)\n1,2 T\n", 2, 3, "not a number"),
        ("H (Oe),B (G)\n1,1e999\n", 2, 3, "too large"),
        ("H (Oe),B (G)\n#REF!,1\n", 2, 1, "not a number"),
        ("H (Oe),B (G)\n1,\n", 2, 3, "is empty"),
        ("H,B (G)\n1,2\n", 1, 1, "states no unit"),
        ("H (A/cm),B (G)\n1,2\n", 1, 1, "states no unit"),
        ("H (Oe),B (0.1 T)\n1,2\n", 1, 8, "has '0.1'"),
        ("H (Oe),B x1000 (G)\n1,2\n", 1, 8, "has 'x 1000', which is not understood"),
        *[
            (f"H (Oe),B{unit}\n1,2\n", 1, 8, "which is not understood")
            for unit in (" (?T)", " [\ufffdT]", " (% T)", " (_T)", "__T", " / ?T", " Î¼T", " mu G", " (-G)")
        ],
        ("H,B\nOe,?T\n1,2\n", 1, 3, "has '?T'"),
        ("H,B (x10)\nOe,T\n1,2\n", 1, 3, "has 'x 10'"),
        ("H (Oe);B (G)\n1;256\n2;1.250\n", 3, 3, "could mean 1.250 or 1250"),
        ("H (Oe)\tB (G)\n1.000.000\t1.250\n", 2, 11, "could mean 1.250 or 1250"),
        ("H (Oe),B (G)\nOe,T\n1,2\n", 2, 4, "says T, and its heading G"),
        ("H (Oe),B (G),B (T)\n1,2,3\n", 1, 14, "so does column 2"),
        ("Title\nH (Oe),M (G)\n1,2\n", 2, 1, "no column for B"),
        ("1,2\nH (Oe),B (G)\n3,4\n", 1, 1, "above the header"),
        ("1,2\n3,4\n", 1, 1, "no row of headings"),
        ("H (Oe),B (G)\n", 1, 1, "no rows of numbers"),
    ],
)
def test_what_is_ambiguous_is_refused_at_its_cell(text, card, column, words):
    with pytest.raises(DeckError) as refusal:
        read(text)
    (problem,) = refusal.value.diagnostics
    assert words in problem.message
    assert (problem.place.card, problem.place.column) == (card, column)
