import pytest

from magdeck.decks.program import FIXTURES
from magdeck.decks.suite.keeping import keep_if_trusted, retire_excuses_if_changed


@pytest.mark.parametrize(
    ("deck", "printout"),
    [("input.sa5024", "printout.txt"), ("INPUT.SA5024", "PRINTOUT.TXT"), ("boom.sa5024", "Boom.lst")],
)
def test_every_replaced_printout_is_kept_and_none_is_overwritten(tmp_path, deck, printout):
    (tmp_path / deck).touch()
    for content in ("the original", "second", "the original", "third"):
        (tmp_path / printout).write_text(content)
        assert keep_if_trusted(tmp_path / printout).read_text() == content
    assert [it.read_text() for it in sorted(tmp_path.glob("*.kept-*"))] == ["the original", "second", "third"]


def test_a_printout_is_kept_when_it_is_written_through_a_link(tmp_path):
    (tmp_path / "boom.sa5024").touch()
    (tmp_path / "boom.txt").write_text("the original")
    (tmp_path / "link").symlink_to("boom.txt")
    assert keep_if_trusted(tmp_path / "link").name == "boom.txt.kept-1"


def test_other_files_are_not_kept(tmp_path):
    (tmp_path / "boom.sa5024").touch()
    (tmp_path / "notes.txt").touch()
    assert [keep_if_trusted(tmp_path / name) for name in ("notes.txt", "boom.txt")] == [None, None]


def test_a_bundled_original_is_refused():
    with pytest.raises(PermissionError, match="bundled original"):
        keep_if_trusted(FIXTURES / "sa5024-appendix-j" / "printout.txt")


@pytest.mark.parametrize("name", ["boom.txt", "link"])
@pytest.mark.parametrize(("content", "ending"), [("the original", ""), ("a new run", ".kept-1")])
def test_errata_and_the_excerpt_mark_go_with_their_printout(tmp_path, name, content, ending):
    for file in ("boom.sa5024", "boom.txt", "boom.errata.tsv", "boom.excerpt"):
        (tmp_path / file).write_text("the original")
    (tmp_path / "link").symlink_to("boom.txt")
    kept = keep_if_trusted(tmp_path / name)
    (tmp_path / name).write_text(content)
    retire_excuses_if_changed(tmp_path / name, kept)
    excuses = sorted(it.name for it in tmp_path.glob("boom.e*"))
    assert excuses == [f"boom.errata.tsv{ending}", f"boom.excerpt{ending}"]
