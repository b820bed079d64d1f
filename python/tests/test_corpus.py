import pytest

import gidlp

GRAMMAR = """\
start(s)
s -> NOUN[Number: ?n], VERB[Number: ?n]; 1 < 2
NOUN[Number: Sing] -> "canis"
VERB[Number: Sing] -> "latrat"
VERB[Number: Plur] -> "latrant"
"""
CORPUS = ["Canis latrat.", "Latrat canis.", "Canis latrant.", "a<b>c latrat."]


@pytest.fixture
def dogs():
    return gidlp.Grammar.from_source(GRAMMAR)


def test_a_file_and_its_sentences_give_one_report(dogs, tmp_path):
    path = tmp_path / "corpus.txt"
    path.write_text("\n".join(CORPUS))
    report = dogs.report(path)
    assert report == dogs.report(iter(CORPUS), threads=1)
    assert (report.sentences, report.parsed, report.coverage) == (4, 1, 25.0)
    assert [cause.lines for cause in report.causes] == [(2,), (3,)]
    assert report.unknown_words == (gidlp.UnknownWord("a<b>c", 1, 1, 4),)
    assert str(report).startswith("Parsed: 1 of 4")


def test_a_notebook_shows_tables_in_which_text_stays_text(dogs):
    page = dogs.report(CORPUS, explain=1)._repr_html_()
    assert "<table" in page
    assert "a&lt;b&gt;c" in page
    assert "sample of 1 of the 2" in page


def test_features_of_conllu_and_a_malformed_line(dogs, tmp_path):
    path = tmp_path / "corpus.conllu"
    path.write_text("1\ta\t_\tNOUN\t_\tNumber=Plur\t_\t_\t_\t_\n2\tb\t_\tVERB\t_\tNumber=Sing\t_\t_\t_\t_\n")
    assert dogs.report(path, input_format="conllu", tags=True).parsed == 1
    assert dogs.report(path, input_format="conllu", features=True).parsed == 0
    path.write_text("1\ta\n")
    with pytest.raises(ValueError, match="line 1"):
        dogs.report(path, input_format="conllu")
