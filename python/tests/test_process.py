"""The command, signals and exit."""

import signal
import subprocess
import sys

import pytest

import gidlp

unix = pytest.mark.skipif(sys.platform == "win32", reason="sends SIGINT")

ENDLESS = 'start(s)\ns -> s, s\ns -> "a"'


def test_the_command(command, latin_file):
    assert command("--version").stdout == f"gidlp {gidlp.__version__}\n"
    done = command("parse", latin_file, "--count", input="canis dormit\ncanis\n")
    assert (done.stdout, done.returncode) == ("1\n0\n", 1)
    assert command("parse", "--nonsense").returncode == 2


@unix
def test_ctrl_c_ends_the_command(program, latin_file):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen([program, "parse", latin_file, "--count"], **pipes) as process:
        print("canis dormit", file=process.stdin, flush=True)
        assert process.stdout.readline() == "1\n"
        process.send_signal(signal.SIGINT)
        assert process.wait(60) == -signal.SIGINT


@unix
@pytest.mark.parametrize(
    "job",
    [
        "grammar.parse(long, max_edges=10**9)",
        "list(grammar.parse_many([long] * 4, max_edges=10**9, threads=1))",
        "list(grammar.parse_many([long] * 4, max_edges=10**9, threads=2, return_errors=True))",
        "grammar.test(f'{long}\\n' * 100, max_edges=10**9, threads=2)",
        "grammar.generate(limit=10**9, max_edges=10**9)",
    ],
)
def test_ctrl_c_ends_a_long_job(python, job):
    process = python(
        f"""
import gidlp, os, signal, threading
signal.signal(signal.SIGINT, signal.default_int_handler)
grammar, long = gidlp.Grammar.from_source({ENDLESS!r}), "a " * 40
print("ready")
threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()
try:
    {job}
except KeyboardInterrupt:
    print(grammar.parse("a a").count)
"""
    )
    assert (process.communicate(timeout=30)[0], process.returncode) == ("1\n", 0)


def test_python_exits_with_a_batch_under_way(python):
    process = python(
        f"""
import gidlp
forests = gidlp.Grammar.from_source({ENDLESS!r}).parse_many(["a", "a " * 40], threads=2, max_edges=10**9)
next(forests)
print("ready")
"""
    )
    assert process.wait(30) == 0
