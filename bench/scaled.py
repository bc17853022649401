"""What the benchmarks' decks are made of."""

from magdeck.decks.registry import program_named

# A file's name, its text, and the settings of its run.
ScaledDeck = tuple[str, str, dict[str, str]]


def sample_cards(program: str, index: int = 0) -> list[str]:
    return program_named(program).samples[index].path.read_text().splitlines()


def deck_of(program: str, cards: list[str]) -> ScaledDeck:
    return f"scaled.{program}", "\n".join(cards) + "\n", {}
