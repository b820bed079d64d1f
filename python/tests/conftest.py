import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest

import gidlp

LATIN = """\
start(s)
s -> v, np[case: nom], pp?
np[case: ?c] -> n[case: ?c], adj[case: ?c]?
[pp] -> p, np[case: abl]; 1 < 2
v -> "dormit"
p -> "in"
n[case: nom] -> "canis"
n[case: abl] -> "horto"
adj[case: nom] -> "magnus"
"""


@pytest.fixture
def repository():
    return Path(__file__).parents[2]


@pytest.fixture
def latin_file(tmp_path):
    path = tmp_path / "latin.gidlp"
    path.write_text(LATIN)
    return path


@pytest.fixture
def latin(latin_file):
    return gidlp.Grammar.from_file(latin_file)


@pytest.fixture
def binary():
    """Its sentences of `n` words have all binary trees as parses."""
    return gidlp.Grammar.from_source('start(s)\ns => s s\ns -> "a"')


@pytest.fixture
def program():
    return shutil.which("gidlp", path=sysconfig.get_path("scripts"))


@pytest.fixture
def command(program):
    def run(*arguments, **options):
        return subprocess.run(
            [program, *arguments], capture_output=True, encoding="utf-8", check=False, **options
        )

    return run


@pytest.fixture
def python():
    """Starts a script, and waits for its first line."""
    started = []

    def start(script):
        started.append(subprocess.Popen([sys.executable, "-uc", script], stdout=subprocess.PIPE, text=True))
        assert started[-1].stdout.readline() == "ready\n"
        return started[-1]

    yield start
    for process in started:
        process.kill()
        process.communicate()
