from magdeck.tui.time_left import TimeLeft


def test_the_pace_is_taken_after_the_start():
    clock = iter([0, 50, 50.5, 60, 950]).__next__
    words = [*map(TimeLeft(clock).in_words, [0, 0.1, 0.11, 0.2, 0.4])]
    assert words == ["", "", "", "80 s left", "30 min left"]
