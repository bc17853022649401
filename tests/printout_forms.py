"""The forms in which archives hold a printout. Each takes a run's lines, and gives a file's bytes."""

from magdeck.decks.compare.printout_file import printout_lines
from magdeck.decks.deck import Deck

BANNER = [
    "*" * 40,
    "JOB MAG24  USER01   09/14/73",
    "MMM   MMM   AAA    GGGG",
    "NAVAL LABORATORY",
    "*" * 40,
    "",
]
DAYFILE = ["13.26.48.MAG24,CM60000,T100.", "13.38.54.STOP", "CP TIME 22.322", "*EOR"]


def text(lines, end="\n"):
    return "".join(line + end for line in lines).encode()


def with_control(lines):
    records, control = [], "1"
    for line in lines:
        if line == "\f":
            control = "1"
        elif not line and control == " ":
            control = "0"
        else:
            records.append(control + line)
            control = " "
    return records


def paged(lines):
    """A heading falls every 23 lines, in tables and pictures too."""
    headed = []
    for index, line in enumerate(lines):
        if index % 23 == 0:
            headed += [f"\fMAG24  FTN 4.2  09/14/73  13.26.{index % 60:02}.  PAGE {index // 23 + 1}", ""]
        headed.append(line)
    return headed


def wrapped(lines, width):
    return [line[start : start + width] for line in lines for start in range(0, len(line) or 1, width)]


def underline(line):
    return "".join("_" if character != " " else " " for character in line)


def struck_again(records, strike):
    return [
        it
        for n, record in enumerate(records)
        for it in [record, "+" + strike(record[1:])][: 1 + (n % 3 == 0)]
    ]


FORMS = {
    "plain": text,
    "crlf": lambda lines: text(lines, "\r\n"),
    "margin": lambda lines: text(line if line == "\f" else "     " + line for line in lines),
    "double-spaced": lambda lines: text(lines, "\n\n"),
    "page headings": lambda lines: text(paged(lines)),
    "banner and dayfile": lambda lines: text([*BANNER, *lines, *DAYFILE]),
    "stop": lambda lines: text([*lines, " STOP"]),
    "asa and dayfile": lambda lines: text([*with_control(lines), *DAYFILE]),
    "asa overprint": lambda lines: text(struck_again(with_control(lines), str)),
    "asa underline": lambda lines: text(struck_again(with_control(lines), underline)),
    "cr overprint": lambda lines: text(f"{line}\r{line}" if line.strip() else line for line in lines),
    "cr underline": lambda lines: text(
        f"{underline(line)}\r{line}" if line.strip() else line for line in lines
    ),
    "slashed o": lambda lines: text(line.replace("O", "Ø") for line in lines),
    "ebcdic": lambda lines: "".join(it.ljust(133) for it in with_control(lines)).encode("cp037"),
    "wrapped at 72": lambda lines: text(wrapped(lines, 72)),
    "wrapped at 53, trimmed": lambda lines: text(it.rstrip(" ") for it in wrapped(lines, 53)),
    "asa, wrapped": lambda lines: text(wrapped(with_control(lines), 72)),
    "wrapped and paged": lambda lines: text([*BANNER, *paged(wrapped(lines, 80)), *DAYFILE]),
}


def lower_case(lines, picture_rows):
    return text(line if index in picture_rows else line.lower() for index, line in enumerate(lines))


def records_of(content):
    return printout_lines(Deck.from_bytes(content))
