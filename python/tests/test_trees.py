import copy
import json
import pickle

import pytest
from conftest import LATIN

import gidlp


def test_trees_are_equal_by_content_and_hash_alike(latin):
    sentence = "magnus in horto dormit canis"
    moved = gidlp.Grammar.from_source("\n".join(reversed(LATIN.splitlines())))
    forests = [latin.parse(sentence), latin.parse(sentence, strategy="head-corner"), moved.parse(sentence)]
    assert len({forest[0] for forest in forests}) == 1
    tree = forests[0][0]
    assert tree in forests[1] and tree not in latin.parse("canis dormit")
    assert tree != str(tree) and tree != tree.domains() and tree.domains() == forests[2][0].domains()


@pytest.mark.parametrize(
    "rules",
    [
        's[f: a] -> "ab"\ns[f: b] -> "ab"',
        's -> "ab"; gloss "A"\ns -> "ab"; gloss "B"',
        's -> "ab"; means {a}\ns -> "ab"; means {b}',
        's -> x + x\nx -> "a" | "b" | "ab" | ""',
        's -> x\n[s] -> x\nx -> "ab"',
    ],
)
def test_parses_with_the_same_brackets_differ(rules):
    forest = gidlp.Grammar.from_source(f"start(s)\n{rules}").parse("ab")
    assert len(set(map(str, forest))) == 1 < forest.count == len(set(forest))


def test_a_forest_is_indexed_and_sliced_like_the_list_of_its_trees(binary):
    forest = binary.parse("a " * 5)
    trees = list(forest)
    for index in [*range(-14, 14), 3, 3, 0]:
        assert forest[index] == trees[index]
    for chosen in (slice(3), slice(None), slice(-3, 99), slice(2, 11, 4), slice(9, 0, -4), slice(5, 2)):
        assert forest[chosen] == trees[chosen]
    for index, error in [(14, IndexError), (-15, IndexError), (1.0, TypeError)]:
        with pytest.raises(error):
            forest[index]
    with pytest.raises(TypeError):
        len(forest)
    with pytest.raises(IndexError, match="no parse"):
        binary.parse("b")[0]
    with pytest.raises(ValueError, match="count_only"):
        binary.parse("a", count_only=True)[0]


def test_the_far_end_of_a_huge_or_infinite_forest_is_refused(binary):
    huge = binary.parse("a " * 60)
    assert huge[0] == huge.best() and len(huge[:2]) == 2
    for index in (-1, 10**12, slice(None)):
        with pytest.raises(gidlp.LimitError, match="iterate"):
            huge[index]
    infinite = gidlp.Grammar.from_source('start(s)\ns -> s\ns -> "a"').parse("a")
    assert infinite[:5] == list(infinite) == [infinite[0]]
    for index in (1, -1, slice(-2, 5), slice(1, None)):
        with pytest.raises(IndexError):
            infinite[index]


def test_a_node_knows_its_mother_also_in_a_pickle(latin):
    tree = latin.parse("magnus dormit canis")[0]
    assert tree.root.parent is None
    assert all(child.parent is node for node in tree.nodes for child in node.children)
    phrase = tree.root.children[0]
    stored = pickle.loads(pickle.dumps(phrase))
    assert stored.parent is None and [child.parent for child in stored.children] == [stored, stored]
    assert copy.copy(phrase).children[0].parent is phrase


def test_features_convert_to_plain_data():
    text = 'start(v)\nv[agr: ?a & agr[num: sg], comps: <np[agr: ?a], pp>, open: _] -> "a"'
    features = gidlp.Grammar.from_source(text).parse("a")[0].root.features
    plain = features.to_dict()
    expected = {"agr": {"num": "sg"}, "comps": [{"agr": {"num": "sg"}}, "pp"], "open": None}
    assert json.loads(json.dumps(plain)) == expected and plain["agr"] is plain["comps"][0]["agr"]
    assert features.to_dict(type_key="@")["comps"][0] == {"@": "np", "agr": {"@": "agr", "num": "sg"}}
    with pytest.raises(ValueError, match="num"):
        features.to_dict(type_key="num")


def test_orders_takes_a_list(latin):
    orders = latin.orders("canis dormit")
    assert latin.orders(["canis", "dormit"]) == latin.orders(("dormit", "canis")) == orders != {}
    for wrong in (None, [("canis", "n")], {"canis"}):
        with pytest.raises(TypeError, match="list of words"):
            latin.orders(wrong)
