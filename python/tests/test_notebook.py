import doctest
import re
import xml.etree.ElementTree as xml

import nbclient
import nbformat

import gidlp

HOSTILE = "<img/src=x/onerror=f()>$x$"


def run(notebook, **options):
    nbclient.NotebookClient(notebook, timeout=300, **options).execute()
    return [output for cell in notebook.cells for output in cell.get("outputs", [])]


def test_the_tutorial_runs(repository, tmp_path):
    notebook = nbformat.read(repository / "python/examples/tutorial.ipynb", as_version=4)
    nbformat.validate(notebook)
    outputs = run(notebook, resources={"metadata": {"path": tmp_path}})
    shown = "".join(output.get("data", {}).get("text/html", "") for output in outputs)
    assert all(part in shown for part in ("<svg", "no-parse", "6 passed, 0 failed"))
    assert shown.count("warning[") == 1


def test_a_cell_shows_its_errors_on_its_own_lines():
    cells = ["import gidlp", "%load_ext gidlp", "%%gidlp\nstart(s)\ns -> a b", "%%gidlp 1\nstart(s)"]
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, cells)))
    error, usage = run(notebook, allow_errors=True)
    assert error.traceback[0].startswith("error[missing-comma]") and " 3 │ s -> a b" in error.traceback
    assert "name of a variable" in usage.text


def test_text_stays_text():
    text = f'start(s)\ns -> `{HOSTILE}`, b; 1 < 2\n`{HOSTILE}` -> "{HOSTILE}"\nb -> "b"\nc -> "{HOSTILE}"'
    grammar = gidlp.Grammar.from_source(text, HOSTILE)
    accepted, rejected = grammar.parse(f"{HOSTILE} b"), grammar.parse(f"b {HOSTILE}")
    things = [accepted, rejected, rejected.why(), grammar.check(), grammar.check()[0], grammar.test(HOSTILE)]
    things += [grammar.lookup(HOSTILE), grammar.forms(HOSTILE)]
    for markup in [thing._repr_html_() for thing in things] + [accepted.best()._repr_svg_()]:
        page = xml.fromstring(f"<page>{markup}</page>")
        assert HOSTILE in "".join(page.itertext()) and "<img" not in markup
        assert all("mathjax_ignore" in element.get("class") for element in page)


def test_a_forest_shows_its_count_and_first_trees(binary):
    markup = binary.parse("a " * 6)._repr_html_()
    assert "42 parses" in markup and markup.count("<svg") == 4


def test_readings_are_a_table_and_still_a_list():
    grammar = gidlp.Grammar.from_source("""start(n)
        n[num: pl] -> base + "s"
        base -> stem + "" + "er"
        stem -> "walk"; gloss "go"
        n[num: sg] -> "kim"
    """)

    def rows(readings):
        assert isinstance(readings, list) and repr(readings) == repr(list(readings))
        return [[cell.text for cell in row] for row in xml.fromstring(readings._repr_html_()).iter("tr")]

    assert rows(grammar.lookup("kim")) == [["Word", "Category", "From"], ["kim", "n[num: sg]", "<source>:5"]]
    assert rows(grammar.forms("walk"))[1] == [
        "walkers",
        "n[num: pl]",
        "walk + er + s",
        "go-er-s",
        "<source>:2",
    ]
    assert "no readings" in grammar.lookup("sam")._repr_html_()


def test_the_manual_is_true(repository, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    page = (repository / "docs/python.md").read_text(encoding="utf-8")
    for name, text in re.findall(r"```\w+ file=(\S+)\n(.*?)```", page, re.DOTALL):
        (tmp_path / name).write_text(text, encoding="utf-8")
    examples = doctest.DocTestParser().get_doctest(page.replace("```", ""), {}, "python.md", None, 0)
    result = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(examples)
    assert result.attempted > 10 and not result.failed
    assert doctest.testmod(gidlp) == (0, 5)
