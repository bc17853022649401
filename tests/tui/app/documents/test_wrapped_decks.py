from driving import journey, opened
from support import sample_text


@journey
async def test_saving_keeps_the_wrapping_and_tidy_takes_it_off(tmp_path):
    cards = sample_text("sa5024").splitlines()
    job = "\f//MAG JOB 1\r\n//SYSIN DD *\r\n" + "".join(f"    {card}\r\n\r\n" for card in cards) + "/*\r\n"
    deck = tmp_path / "job.sa5024"
    deck.write_bytes(job.encode())
    async with opened(deck) as user:
        await user.press(*["tab"] * 8)
        assert "R1 = 96 in" in user.screen
        await user.press("'48.00'", "tab", "ctrl+s")
        assert deck.read_bytes() == job.replace("96.00", "48.00").encode()
        user.bench.deck.actions.tidy()
        await user.press("ctrl+s")
    assert deck.read_text().splitlines() == [card.replace("96.00", "48.00") for card in cards]
