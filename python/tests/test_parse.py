import itertools
import json
import math
import pickle
import threading

import pytest

import gidlp

SENTENCE = "magnus in horto dormit canis"
TREE = "(s (np (adj 0=magnus) (n 4=canis)) (pp (p 1=in) (np (n 2=horto))) (v 3=dormit))"


def test_a_sentence_is_read_as_the_command_reads_it(latin):
    forest = latin.parse("Canis dormit!")
    assert (forest.count, forest.words, bool(forest)) == (1, ("canis", "dormit"), True)
    assert "`Canis` as `canis`" in forest.changes[0]
    assert latin.parse("Canis dormit", exact=True).unknown_words == ("Canis",)


def test_counts_have_any_size(binary):
    assert binary.parse("a " * 50).count == math.comb(98, 49) // 50
    assert gidlp.Grammar.from_source('start(s)\ns -> s\ns -> "a"').parse("a").count == math.inf
    rules = "".join(f"e{n} => e{n + 1} e{n + 1}\n" for n in range(14))
    doubling = gidlp.Grammar.from_source(f'start(s)\ns => "a" e0\n{rules}e14 -> x\ne14 -> ""\nx -> ""')
    assert doubling.parse("a").count == 2 ** (2**14)


def test_trees_are_lazy_and_outlive_their_forest(binary):
    trees = iter(binary.parse("a " * 50))
    assert len({str(tree) for tree in itertools.islice(trees, 3)}) == 3
    assert len(list(binary.parse("a a a a"))) == 5


def test_nodes(latin, latin_file):
    [tree] = latin.parse(SENTENCE)
    assert (str(tree), tree.words) == (TREE, tuple(SENTENCE.split()))
    subject = tree.root.children[0]
    assert (subject.category, subject.positions, subject.words) == (
        "np[case: nom]",
        (0, 4),
        ("magnus", "canis"),
    )
    assert (subject.features, subject.file, subject.line) == ({"case": "nom"}, str(latin_file), 3)
    assert [node.name for node in tree.nodes] == ["s", "np", "adj", "n", "pp", "p", "np", "n", "v"]
    assert [node.name for node in tree.domains().root.children] == ["adj", "pp", "v", "n"]


def test_features():
    grammar = gidlp.Grammar.from_source(
        'start(v)\nv[comps: <np(acc), pp>, agr: [num: sg], x: _, y: <>] -> "a"'
    )
    features = grammar.parse("a").best().root.features
    assert features == {"comps": [{"1": "acc"}, "pp"], "agr": {"num": "sg"}, "x": None, "y": []}
    assert (features.type, features["comps"][0].type) == ("v", "np")


def test_a_deep_tree_needs_no_recursion():
    rules = "".join(f"c{n} -> c{n + 1}\n" for n in range(3000))
    tree = gidlp.Grammar.from_source(f'start(c0)\n{rules}c3000 -> "a"').parse("a").best()
    assert len(tree.nodes) == 3001
    assert tree.to_nltk().label() == "c0"


def test_to_nltk(latin):
    nltk = pytest.importorskip("nltk")
    tree = latin.parse(SENTENCE).best()
    assert tree.to_nltk()[0] == nltk.Tree.fromstring("(np (adj magnus) (n canis))")
    assert tree.to_nltk(indices=True).leaves() == [0, 4, 1, 2, 3]
    mixed = gidlp.Grammar.from_source('start(s)\ns => "a" b e "c"\nb -> "b"\ne -> ""')
    assert mixed.parse("a b c").best().to_nltk() == nltk.Tree.fromstring("(s a (b b) (e ) c)")


@pytest.mark.parametrize("format", ["json", "discbracket", "export", "svg", "latex", "dot"])
@pytest.mark.parametrize("domains", [False, True])
def test_formats_are_the_commands(latin, latin_file, command, format, domains):
    printed = command("parse", latin_file, SENTENCE, "--format", format, *["--domains"] * domains).stdout
    assert latin.parse(SENTENCE).render(format, domains=domains) == printed


def test_a_picture_is_the_commands(latin, latin_file, command):
    tree = latin.parse(SENTENCE).best()
    assert command("parse", latin_file, SENTENCE).stdout.endswith(tree.render())
    assert json.loads(tree.render("json"))["discbracket"] == TREE


def test_why(latin):
    assert latin.parse(SENTENCE).why() is None
    why = latin.parse("canis dormit horto in").why()
    assert (why.diagnostics[0].line, why.message in str(why), "1 < 2" in str(why)) == (4, True, True)
    assert latin.parse("horto dormit").why().words == (0,)
    assert "`canis`" in latin.parse("kanis dormit").why().message


def test_a_limit_raises_and_does_not_stick(binary):
    with pytest.raises(gidlp.ParseError) as caught:
        binary.parse("a " * 20, max_edges=10)
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.code, error.sentence) == ("limit", "a " * 20)
    assert "max_edges" in str(error) and "--" not in str(error)
    assert binary.parse("a " * 20)


def test_a_tree_that_is_too_large_raises():
    rules = "".join(f"e{n} => e{n + 1} e{n + 1}\n" for n in range(21))
    forest = gidlp.Grammar.from_source(f'start(s)\ns => "a" e0\n{rules}e21 -> ""').parse("a")
    with pytest.raises(gidlp.LimitError, match="nodes"):
        forest.best()


@pytest.mark.parametrize(
    ("options", "error"),
    [
        ({"strategy": "fast"}, ValueError),
        ({"timeout": 0}, ValueError),
        ({"timeout": math.nan}, ValueError),
        ({"max_edges": -1}, ValueError),
        ({"max_edges": "many"}, TypeError),
    ],
)
def test_bad_options(latin, options, error):
    with pytest.raises(error, match=next(iter(options))):
        latin.parse(SENTENCE, **options)


@pytest.mark.parametrize("threads", [None, 1, 3])
def test_many_keep_their_order(binary, threads):
    lengths = [n * 7 % 11 for n in range(300)]
    counts = [forest.count for forest in binary.parse_many(("a " * n for n in lengths), threads=threads)]
    assert counts == [binary.parse("a " * n).count for n in lengths]


def test_many_are_taken_only_a_little_ahead(binary):
    numbers = itertools.count()
    forests = binary.parse_many(("a" for _ in numbers), threads=2)
    assert len(list(itertools.islice(forests, 100))) == 100
    assert next(numbers) < 200


def test_many_go_on_after_a_limit_if_asked(binary):
    sentences = ["a", "a " * 20, "a a"]
    results = list(binary.parse_many(sentences, max_edges=50, return_errors=True))
    assert [type(result) for result in results] == [gidlp.Forest, gidlp.ParseError, gidlp.Forest]
    with pytest.raises(gidlp.ParseError):
        list(binary.parse_many(sentences, max_edges=50))


def test_what_the_sentences_raise_comes_in_its_turn(binary):
    forests = binary.parse_many(("a " * (1 // n) for n in (1, 1, 0)), threads=2)
    assert [next(forests).count, next(forests).count] == [1, 1]
    with pytest.raises(ZeroDivisionError):
        next(forests)
    for sentences in ("a a", [1]):
        with pytest.raises(TypeError):
            list(binary.parse_many(sentences))


def test_other_threads_run_during_a_parse():
    endless = gidlp.Grammar.from_source('start(s)\ns -> s, s\ns -> "a"')
    ticks, done = [], threading.Event()

    def tick():
        while not done.wait(0.001):
            ticks.append(None)

    thread = threading.Thread(target=tick)
    thread.start()
    before = len(ticks)
    with pytest.raises(gidlp.ParseError):
        endless.parse("a " * 30, timeout=0.5)
    done.set()
    thread.join()
    assert len(ticks) > before + 5


def test_words_and_tags_in_lists(latin):
    assert latin.parse(["canis", "dormit"]).count == 1
    assert str(latin.parse([("lupus", "n"), ["dormit", "v"]]).best()) == "(s (np (n 0=lupus)) (v 1=dormit))"
    with pytest.raises(TypeError, match="pairs"):
        latin.parse([("canis", "n", "nom")])


def test_the_heaviest_come_first():
    grammar = gidlp.Grammar.from_source(
        'start(s)\ns -> a, b; 1 < 2 else 0.5\na -> "x"; weight 0.2\na -> "y"\nb -> "x" | "y"'
    )
    first, second = grammar.parse("x y")
    assert (first.weight, second.weight) == pytest.approx((0.5, 0.2))
    assert first.log_weight == pytest.approx(math.log(0.5))
    [broken] = first.broken_preferences
    assert (broken.factor, broken.place.line, second.broken_preferences) == (pytest.approx(0.5), 2, ())


def test_choices(binary):
    [choice] = binary.parse("a a a").choices()
    assert [alternative.share for alternative in choice.alternatives] == [0.5, 0.5]
    assert binary.parse("a a").choices() == []


def test_meanings(latin):
    text = 'start(s)\ns -> v, n, n; means {$1($2, $3)}\nv -> "amat"; means {love}\nn -> "a" | "b"; means {$0}'
    forest = gidlp.Grammar.from_source(text).parse("a amat b")
    assert sorted(tree.meaning for tree in forest) == sorted(forest.meanings()) == ["love(a,b)", "love(b,a)"]
    assert (forest.best().why_no_meaning(), forest.best().render("meaning").strip()) == (
        None,
        forest.best().meaning,
    )
    tree = latin.parse(SENTENCE).best()
    assert tree.meaning is None and "means" in str(tree.why_no_meaning())


def test_counting_alone_does_not_pass_for_having_no_tree(binary):
    for forest in (
        binary.parse("a a a a", count_only=True),
        *binary.parse_many(["a a a a"], count_only=True),
    ):
        assert forest.count == 5
        with pytest.raises(ValueError, match="count_only"):
            forest.best()
    assert len(list(binary.parse("a a a a"))) == 5


def test_fragments(latin):
    assert latin.parse(SENTENCE).fragments() is None
    tree = latin.parse("in horto ecce").fragments()
    assert str(tree) == "(fragments (pp (p 0=in) (np (n 1=horto))) 2=ecce)"
    assert [node.name for node in tree.root.children] == ["pp"]


def test_orders_have_their_weights():
    grammar = gidlp.Grammar.from_source('start(s)\ns -> "a", "b"; 2 < 1 else 0.5')
    assert list(grammar.orders("a b").items()) == [("b a", 1), ("a b", pytest.approx(0.5))]


def test_generate_using_a_line(latin):
    assert all("in horto" in sentence for sentence in latin.generate(using=("latin.gidlp", 4)))
    with pytest.raises(ValueError, match="no rule or entry"):
        latin.generate(using=("latin.gidlp", 1))


@pytest.mark.parametrize(
    ("format", "options", "flags"),
    [
        ("dot", {"show": ["num"]}, ["--show", "num"]),
        ("dot", {"pieces": True}, ["--pieces"]),
        ("discbracket", {"preterminals": True}, ["--preterminals"]),
    ],
)
def test_what_is_shown_is_as_under_the_command(tmp_path, command, format, options, flags):
    path = tmp_path / "dogs.gidlp"
    path.write_text('start(s)\ns -> n, "bark"\nn[case: nom, num: pl] -> stem + "s"\nstem -> "dog"')
    forest = gidlp.Grammar.from_file(path).parse("dogs bark")
    printed = command("parse", path, "dogs bark", "--format", format, *flags).stdout
    assert forest.render(format, **options) == forest.best().render(format, **options) == printed
    assert forest.render(format) != printed
