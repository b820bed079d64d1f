#!/usr/bin/env python3
"""Times gidlp beside NLTK on NLTK's `large_grammars` folder, in CPU seconds on one thread.

It needs NLTK 3.10.4 or later. Both read the grammar and build a packed chart for each sentence.
gidlp counts the parses too. The exit status is 1 if the two disagree on whether a sentence has a parse.
"""

from __future__ import annotations

import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

import nltk

GRAMMARS = {"atis": "atis.cfg", "commandtalk": "commandtalk.cfg", "alvey": "alvey.fcfg"}


class Result(NamedTuple):
    seconds: float
    accepted: list[bool]


def run_gidlp(binary: str, source: Path, sentences: list[list[str]]) -> Result:
    """The import is done once by a user, so it is not timed."""
    with tempfile.TemporaryDirectory() as folder:
        grammar = Path(folder, "imported.gidlp")
        grammar.write_bytes(subprocess.check_output([binary, "import", source]))
        lines = "".join(" ".join(words) + "\n" for words in sentences)
        command = [binary, "parse", str(grammar), "--count", "--exact", "--threads", "1"]
        before = os.times()
        done = subprocess.run(command, input=lines, capture_output=True, encoding="utf-8", check=False)
        after = os.times()
    if done.returncode not in (0, 1):
        sys.exit(done.stderr)
    seconds = after.children_user + after.children_system - before.children_user - before.children_system
    return Result(seconds, [count != "0" for count in done.stdout.split()])


def run_nltk(source: Path, sentences: list[list[str]]) -> Result:
    started = time.process_time()
    text = source.read_text(encoding="latin-1")
    if source.suffix == ".fcfg":
        grammar = nltk.grammar.FeatureGrammar.fromstring(text)
        parser = nltk.parse.FeatureChartParser(grammar, max_time=None)
    else:
        grammar = nltk.CFG.fromstring(text)
        parser = nltk.parse.LeftCornerChartParser(grammar, max_time=None)

    def accepts(words: list[str]) -> bool:
        try:
            chart = parser.chart_parse(words)
        except ValueError:  # The grammar lacks a word.
            return False
        roots = [edge.lhs() for edge in chart.select(start=0, end=len(words), is_complete=True)]
        if source.suffix == ".fcfg":
            categories = [root for root in roots if isinstance(root, nltk.FeatStruct)]
            return any(nltk.unify(root, grammar.start()) is not None for root in categories)
        return grammar.start() in roots

    accepted = [accepts(words) for words in sentences]
    return Result(time.process_time() - started, accepted)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", help="a release build of gidlp")
    parser.add_argument("folder", type=Path, help="from `python -m nltk.downloader large_grammars`")
    parser.add_argument("--only", choices=GRAMMARS, action="append", help="default: all three")
    parser.add_argument("--every", type=int, default=1, metavar="N", help="take every N-th sentence")
    options = parser.parse_args()
    if options.every < 1:
        parser.error("--every takes a number from 1")
    status = 0
    for name in options.only or GRAMMARS:
        source, suite = options.folder / GRAMMARS[name], options.folder / f"{name}_sentences.txt"
        if not (source.is_file() and suite.is_file()):
            parser.error(f"{options.folder} lacks {source.name} or {suite.name}")
        cases = nltk.parse.util.extract_test_sentences(suite.read_text(encoding="latin-1"))
        sentences = [words for words, _ in cases][:: options.every]
        ours, theirs = run_gidlp(options.binary, source, sentences), run_nltk(source, sentences)
        print(f"{name}, {len(sentences)} sentences: gidlp {ours.seconds:.2f} s, NLTK {theirs.seconds:.1f} s")
        for words, one, other in zip(sentences, ours.accepted, theirs.accepted, strict=True):
            if one != other:
                print(f"  only {'gidlp' if one else 'NLTK'} accepts: {' '.join(words)}")
                status = 1
    return status


if __name__ == "__main__":
    sys.exit(main())
