import json
import pickle

import pytest

import gidlp

TREES = """\
(S (NP (D 0=the) (N 1=dog)) (VP (V 2=barks)))
(S (NP (N 0=Kim)) (VP (PV (V 1=wakes) (P 3=up)) (NP (N 2=Sam))))
"""
UNSEEN = "(S (NP (N 0=Sam)) (VP (V 1=gives) (NP (N 2=Kim)) (NP (N 3=dog))))\n"


@pytest.fixture
def file(tmp_path):
    path = tmp_path / "train.discbracket"
    path.write_text(TREES * 5)
    return path


@pytest.mark.parametrize("readable", [False, True])
def test_learn_is_the_commands(file, command, readable):
    text = gidlp.learn(file, readable=readable)
    assert text == command("learn", file, *["--readable"] * readable).stdout
    assert gidlp.check_source(text) == []


def test_several_files_are_one_treebank(file):
    assert len(gidlp.Treebank.from_file(file, file)) == 20


def test_a_pruned_parse_says_so_and_does_not_stick(file):
    grammar = gidlp.Grammar.from_treebank(file)
    sentence = [("Sam", "N"), ("calls", "V"), ("Kim", "N"), ("back", "P")]
    for forest in (grammar.parse(sentence, prune=True), *grammar.parse_many([sentence], prune=True)):
        assert forest.pruned and "pruning" in repr(forest)
        assert "(PV (V 1=calls) (P 3=back))" in str(forest.best())
    assert not grammar.parse(sentence).pruned


def test_score_is_the_commands(file, tmp_path, command):
    grammar, gold = tmp_path / "learned.gidlp", tmp_path / "gold"
    grammar.write_text(gidlp.learn(file))
    gold.write_text(TREES + UNSEEN)
    score = gidlp.Grammar.from_file(grammar).score(gold)
    assert str(score) + "\n" == command("score", grammar, gold).stdout
    printed = json.loads(command("score", grammar, gold, "--format", "json").stdout)
    assert (score.phrases.f1, score.discontinuous_phrases.recall) == (printed["phrases"]["f1"], 100)
    assert [(one.line, one.sentence) for one in score.worst] == [(3, "Sam gives Kim dog")]


def test_a_score_warns_of_sentences_that_hit_a_limit(file):
    with pytest.warns(gidlp.GrammarWarning, match="10 of 10 sentences hit a limit"):
        assert gidlp.Grammar.from_treebank(file).score(file, max_edges=1).stopped == 10


def test_progress_is_told_and_can_stop_the_work(file):
    steps = []
    gidlp.Grammar.from_treebank(file).score(file, progress=lambda *step: steps.append(step))
    assert steps == [(done, 10) for done in range(1, 11)]
    with pytest.raises(ZeroDivisionError):
        gidlp.learn(file, progress=lambda done, total: 1 / 0)


def test_a_malformed_treebank_gives_its_place(tmp_path):
    with pytest.raises(gidlp.TreebankError, match="toy:2: ") as caught:
        gidlp.Treebank.from_source("(S (N 0=a))\n(S (N 0=a)", "toy")
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.file, error.line) == ("toy", 2)
    with pytest.raises(FileNotFoundError):
        gidlp.learn(tmp_path / "absent")
