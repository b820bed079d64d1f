#!/usr/bin/env python3
"""Times the Python module beside the command, in CPU seconds on one thread.

Each side compiles the grammar and counts the parses of every sentence. The command's time includes the
start of its process. The exit status is 1 if the counts differ.
"""

from __future__ import annotations

import argparse
import resource
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path

import gidlp


def by_command(binary: str, grammar: Path, sentences: list[str]) -> tuple[float, list[str]]:
    def spent() -> float:
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    command = [binary, "parse", str(grammar), "--count", "--threads", "1"]
    before = spent()
    done = subprocess.run(
        command, input="\n".join(sentences), capture_output=True, encoding="utf-8", check=False
    )
    return spent() - before, done.stdout.split()


def by_module(grammar: Path, sentences: list[str], at_once: bool) -> tuple[float, list[str]]:
    before = time.process_time()
    compiled = gidlp.Grammar.from_file(grammar)
    forests = compiled.parse_many(sentences, threads=1, count_only=True)
    if not at_once:
        forests = (compiled.parse(sentence, count_only=True) for sentence in sentences)
    counts = [forest.count for forest in forests]
    return time.process_time() - before, list(map(str, counts))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", help="a release build of gidlp")
    parser.add_argument("grammar", type=Path, help="a .gidlp file")
    parser.add_argument("sentences", type=Path, help="one a line")
    parser.add_argument("--rounds", type=int, default=15, help="the least time of these counts")
    options = parser.parse_args()
    grammar = options.grammar
    sentences = [line for line in options.sentences.read_text("utf-8").splitlines() if line.strip()]
    ways: dict[str, Callable[[], tuple[float, list[str]]]] = {
        "command": lambda: by_command(options.binary, grammar, sentences),
        "parse": lambda: by_module(grammar, sentences, at_once=False),
        "parse_many": lambda: by_module(grammar, sentences, at_once=True),
    }
    rounds = [{name: way() for name, way in ways.items()} for _ in range(max(options.rounds, 1))]
    least = {name: min(one[name][0] for one in rounds) for name in ways}
    for name, seconds in least.items():
        print(f"{name:10} {seconds:.4f} s  {seconds / least['command']:.2f}")
    return int(any(counts != rounds[0]["command"][1] for _, counts in rounds[0].values()))


if __name__ == "__main__":
    sys.exit(main())
