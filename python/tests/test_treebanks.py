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


def test_a_treebank_is_indexed_sliced_and_iterated_like_a_list():
    treebank = gidlp.Treebank.from_source(TREES + UNSEEN)
    sentences = list(treebank)
    assert [one.tree for one in sentences] == [f"(ROOT {line})" for line in (TREES + UNSEEN).splitlines()]
    assert (treebank[-3].tagged, treebank[1].line) == ([("the", "D"), ("dog", "N"), ("barks", "V")], 2)
    for chosen in (slice(1, None), slice(None, None, -2), slice(5, 9), slice(-2, 10**30)):
        assert list(treebank[chosen]) == sentences[chosen]
    assert list(treebank[2:] + treebank[:1]) == [sentences[2], sentences[0]]
    for index, error in [(3, IndexError), (-4, IndexError), ("0", TypeError)]:
        with pytest.raises(error):
            treebank[index]
    assert gidlp.learn(treebank[:2]) == gidlp.learn(gidlp.Treebank.from_source(TREES))


def test_an_empty_slice_is_not_learned_from_or_given_a_score():
    treebank = gidlp.Treebank.from_source(TREES)
    for readable in (False, True):
        with pytest.raises(gidlp.TreebankError):
            gidlp.learn(treebank[:0], readable=readable)
    score = gidlp.Grammar.from_treebank(treebank).score(treebank[:0])
    assert (score.sentences, score.phrases.f1) == (0, None)


EXPORT = "#BOS 1\n( $( -- -- 0\nis V 3sg HD 500\nKim N -- SB 0\nrich A -- PD 500\n#500 VP -- OC 0\n#EOS 1\n"
CONLLU = "1\tcanis\t_\tNOUN\t_\tCase=Nom\t2\tnsubj\t_\t_\n2\tdormit\t_\tVERB\t_\t_\t0\troot\t_\t_\n"


@pytest.mark.parametrize("text", [TREES, EXPORT, CONLLU])
def test_a_pickled_treebank_teaches_the_same_grammar(text):
    treebank = gidlp.Treebank.from_source(text)
    copy = pickle.loads(pickle.dumps(treebank))
    assert list(copy) == list(treebank) and pickle.dumps(copy) == pickle.dumps(treebank)
    for readable in (False, True):
        assert gidlp.learn(copy, readable=readable) == gidlp.learn(treebank, readable=readable)
    assert gidlp.Treebank.from_source(copy[0].tree)[0].tagged == treebank[0].tagged


def test_the_first_version_of_a_stored_treebank_opens_and_a_damaged_one_says_so():
    def opened(text):
        return pickle.loads(b"cgidlp._treebank\n_unpickle\n(C" + bytes([len(text)]) + text.encode() + b"tR.")

    stored = (
        '{"version":1,"is_legacy":false,"trees":[{"line":7,"of_dependencies":true,'
        '"words":[["go","V","Mood=Imp",null,1]],"phrases":[["ROOT",null,0],["root",null,0]]}]}'
    )
    assert list(opened(stored)) == [gidlp.GoldSentence(("go",), ("V",), "(ROOT (root (V 0=go)))", 7)]
    for old, new, reason in [
        ('"version":1', '"version":2', "needs a later gidlp"),
        ("null,1]", "null,2]", "sentence 1 is no tree"),
        ("null,1]", "null,0]", "sentence 1 is no tree"),
        ("null,0]]", "null,1]]", "sentence 1 is no tree"),
        ("}]}", "", "damaged"),
    ]:
        with pytest.raises(gidlp.TreebankError, match=reason):
            opened(stored.replace(old, new))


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
