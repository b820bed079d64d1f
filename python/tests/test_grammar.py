import multiprocessing
import pickle
import subprocess
import sys

import pytest

import gidlp


def test_an_error_has_its_message_and_its_fields():
    with pytest.raises(gidlp.CompileError) as caught:
        gidlp.Grammar.from_source("start(s)\ns -> np vp", "toy")
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.code, error.file, error.line) == ("missing-comma", "toy", 2)
    assert "2 │ s -> np vp" in str(error)
    assert error.diagnostics[0].fixes[0].edits[0].place.line == 2


def test_a_missing_file_is_an_os_error(tmp_path):
    for job in (gidlp.Grammar.from_file, gidlp.check, gidlp.import_nltk, gidlp.import_tdl, gidlp.run_tests):
        with pytest.raises(FileNotFoundError, match="absent"):
            job(tmp_path / "absent")


def test_another_start(latin_file):
    assert gidlp.Grammar.from_file(latin_file, start="pp").parse("in horto")
    assert not gidlp.Grammar.from_file(latin_file, max_gaps=0).parse("magnus dormit canis")
    with pytest.raises(gidlp.CompileError, match="qq"):
        gidlp.Grammar.from_file(latin_file, start="qq")


def test_check(tmp_path):
    text = 'start(s)\ns -> nuon\nnoun -> "dog"'
    (tmp_path / "g.gidlp").write_text(text)
    for found in (gidlp.check(tmp_path), gidlp.check_source(text), gidlp.Grammar.from_source(text).check()):
        assert [(one.code, one.severity, one.line) for one in found] == [("undefined-category", "warning", 2)]
    assert gidlp.check_source(text, deny="warnings")[0].severity == "error"
    assert gidlp.check_source(text, allow=["undefined-category"]) == []
    with pytest.raises(ValueError, match="undefined-category"):
        gidlp.check_source(text, allow="undefined-categry")


def test_text_jobs(latin, latin_file, command):
    assert gidlp.format_source("s->a ,b") == "s -> a, b\n"
    assert latin.compiled_text() == command("compile", latin_file).stdout
    assert len(latin.compiled_json()["rules"]) >= 3
    assert latin.diff(gidlp.Grammar.from_source(latin.compiled_text())) == ""
    assert '"feles"' in latin.diff(
        gidlp.Grammar.from_source(latin_file.read_text() + 'n[case: nom] -> "feles"')
    )


def test_generate(latin, binary):
    assert sorted(latin.generate(max_words=2)) == ["canis dormit", "dormit canis"]
    assert binary.generate(limit=2) == ["a", "a a"]
    assert (len(binary.generate()), binary.generate(limit=0)) == (20, [])
    assert latin.generate(seed=1, limit=3) == latin.generate(seed=1, limit=3)
    assert len(latin.orders("in horto canis dormit")) == 6


def test_a_suite(latin):
    report = latin.test("canis dormit\n* dormit canis\n* kanis dormit", coverage=True)
    assert (bool(report), [result.line for result in report.failures]) == (False, [2])
    assert [warning.code for warning in report.warnings] == ["vacuous-test"]
    assert "magnus" in report.coverage and "2 passed, 1 failed" in str(report) and "<failure" in report.junit
    assert latin.test("* kanis dormit") and not latin.test("* kanis dormit", deny="warnings")
    assert not latin.test("")


def test_snapshots(latin, latin_file, monkeypatch):
    monkeypatch.chdir(latin_file.parent)
    latin_file.with_suffix(".test").write_text("canis dormit")
    assert latin.test("latin.test") and not gidlp.run_tests(deny="warnings")
    assert gidlp.run_tests(update=True) and gidlp.run_tests(deny="warnings")
    latin_file.write_text(latin_file.read_text() + 'v -> "latrat"')
    [failure] = gidlp.run_tests().failures
    assert "latrat" in failure.details


def count(grammar, sentence):
    return grammar.parse(sentence).count


def test_the_pickles_of_the_second_release_still_open(repository):
    folder = repository / "tests/fixtures/second-release"
    grammar = pickle.loads((folder / "grammar.pickle").read_bytes())
    best = grammar.parse("videt parva Bäram puella").best()
    assert str(best) == "(s (v 0=videt) (np (adj 1=parva) (n 3=puella)) (np (n 2=Bäram)))"
    error = pickle.loads((folder / "error.pickle").read_bytes())
    assert isinstance(error, gidlp.CompileError)
    assert (error.code, error.line, len(error.diagnostics[0].fixes)) == ("missing-comma", 2, 2)


def test_a_pickle_holds_the_included_files(tmp_path):
    (tmp_path / "main.gidlp").write_text('start(s)\ninclude "words.gidlp"\ns -> n, n')
    (tmp_path / "words.gidlp").write_text('n -> "ä"', encoding="utf-8")
    grammar = gidlp.Grammar.from_file(tmp_path / "main.gidlp", start="n")
    for path in list(tmp_path.iterdir()):
        path.unlink()
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        assert pool.starmap(count, [(grammar, "ä"), (grammar, "ä ä")]) == [1, 0]


def test_import_tdl(tmp_path):
    (tmp_path / "config.tdl").write_text("grammar-top := top. parsing-roots := root.")
    top = """sign := *top* & [ STEM *top* ].
        :begin :instance :status lex-entry. hi := sign & [ STEM < "Hi" > ]. :end :instance.
        :begin :instance. root := sign. :end :instance."""
    (tmp_path / "top.tdl").write_text(top)
    assert gidlp.Grammar.from_source(gidlp.import_tdl(tmp_path / "config.tdl")).parse("hi").count == 1
    (tmp_path / "top.tdl").write_text(top + "\n%(letter-set (!v ae))")
    with pytest.raises(gidlp.CompileError, match="letter set"):
        gidlp.import_tdl(tmp_path / "config.tdl")


def test_from_nltk(tmp_path):
    nltk = pytest.importorskip("nltk")
    text = "S -> NP VP\nNP -> \"o'clock\" | 'a' 'b' |\nVP -> 'c'"
    (tmp_path / "g.cfg").write_text(text)
    for source in (text, tmp_path / "g.cfg", str(tmp_path / "g.cfg"), nltk.CFG.fromstring(text)):
        grammar = gidlp.Grammar.from_nltk(source)
        assert [count(grammar, one) for one in ("o'clock c", "a b c", "c", "b a c")] == [1, 1, 1, 0]


def test_from_a_feature_grammar():
    nltk = pytest.importorskip("nltk")
    text = (
        "% start S\nS -> N[NUM=?n] V[NUM=?n, +FIN]\nN[NUM=sg] -> 'it'\nV[NUM=sg] -> 'is'\nV[NUM=pl] -> 'are'"
    )
    grammar = gidlp.Grammar.from_nltk(nltk.grammar.FeatureGrammar.fromstring(text))
    assert [count(grammar, one) for one in ("it is", "it are")] == [1, 0]


def test_nltk_is_optional():
    script = "import sys, gidlp; gidlp.Grammar.from_nltk(\"S -> 'a'\").parse('a'); assert 'nltk' not in sys.modules"
    subprocess.run([sys.executable, "-c", script], check=True)


def test_words():
    text = 'start(n)\nn[case: ?c] -> stem + end[case: ?c]\nstem -> "hort"\nend[case: nom] -> "us"\nend[case: abl] -> "o"'
    grammar = gidlp.Grammar.from_source(text)
    [reading] = grammar.lookup("horto")
    assert (reading.category, reading.place.line) == ("n[case: abl]", 2)
    assert [(piece.text, piece.place.line) for piece in reading.pieces] == [("hort", 3), ("o", 5)]
    assert grammar.lookup("horti") == []
    assert [form.word for form in grammar.forms("hort")] == ["hortus", "horto"]
    with pytest.warns(gidlp.GrammarWarning):
        assert len(grammar.forms("hort", limit=1)) == 1
    assert grammar.parse("horto").best().root.features == {"case": "abl"}


def test_from_a_grammar_of_a_treebank():
    nltk = pytest.importorskip("nltk")
    trees = [
        "(S (`` ``) (PRP$ my) (NP_1 dog) (. .))",
        '(S (PRP$ my) (NP_1 "cat"))',
        "(S (PRP$ my) (NP_1 dog))",
    ]
    productions = [one for tree in trees for one in nltk.Tree.fromstring(tree).productions()]
    pcfg = nltk.induce_pcfg(nltk.Nonterminal("S"), productions)
    grammar = gidlp.Grammar.from_nltk(pcfg)
    for tree in map(nltk.Tree.fromstring, trees):
        [theirs], ours = nltk.ViterbiParser(pcfg).parse(tree.leaves()), grammar.parse(tree.leaves()).best()
        assert (ours.to_nltk(), ours.weight) == (tree, pytest.approx(theirs.prob()))


def test_glosses_reach_readings_and_trees_and_a_pickle_holds_the_table(tmp_path):
    (tmp_path / "stems.csv").write_text("stem,english\nev,house\n")
    (tmp_path / "g.gidlp").write_text(
        'start(n)\nn -> stem + plural\ntable "stems.csv" as stem -> $stem; gloss $english\n'
        'plural -> "l{A}r"; gloss "PL"\nsounds {\n    "{A}" -> "e"\n}\n'
    )
    stored = pickle.dumps(gidlp.Grammar.from_file(tmp_path / "g.gidlp"))
    (tmp_path / "stems.csv").unlink()
    grammar = pickle.loads(stored)
    (reading,) = grammar.lookup("evler")
    assert (reading.gloss, [piece.gloss for piece in reading.pieces]) == ("house-PL", ["house", "PL"])
    tree = grammar.parse("evler").best()
    assert (tree.root.gloss, tree.render("igt")) == ("house-PL", "ev-ler\nhouse-PL\n")
