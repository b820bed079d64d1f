#!/usr/bin/env python3
"""Gives a grammar random weights, and times its best trees beside its counts, in CPU seconds on one thread.

Each time is the least of several runs.
The exit status is 1 if the best tree costs more than twice the count, or the best 100 more than four times.
"""

from __future__ import annotations

import argparse
import random
import resource
import subprocess
import sys
import tempfile
from pathlib import Path

JOBS = {
    "count": (["--count"], 1.0),
    "best tree": (["--format", "discbracket", "--max-trees", "1"], 2.0),
    "best 100": (["--format", "discbracket", "--max-trees", "100"], 4.0),
}


def with_weights(binary: str, grammar: Path, seed: int) -> str:
    """The compiled form has each rule and entry on a line, and none twice."""
    dice = random.Random(seed)
    lines = subprocess.check_output([binary, "compile", grammar], encoding="utf-8").splitlines()
    statements = (line.partition("  # ")[0] for line in lines)
    return "".join(
        f"{s}; weight {dice.uniform(0.01, 1):.4f}\n" if " -> " in s else f"{s}\n" for s in statements
    )


def seconds(command: list[str]) -> float:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    done = subprocess.run(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, check=False)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    if done.returncode not in (0, 1):
        sys.exit(done.stderr.decode())
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary")
    parser.add_argument("grammars", nargs="+", type=Path, help="each with its .test suite beside it")
    parser.add_argument("--runs", type=int, default=5)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    missed = False
    with tempfile.TemporaryDirectory() as folder:
        weighted = Path(folder, "weighted.gidlp")
        for grammar in options.grammars:
            weighted.write_text(with_weights(options.binary, grammar, options.seed), encoding="utf-8")
            parse = [options.binary, "parse", str(weighted), "--input", str(grammar.with_suffix(".test"))]
            parse += ["--exact", "--threads", "1"]
            runs = [[seconds(parse + flags) for flags, _ in JOBS.values()] for _ in range(options.runs)]
            times = [min(column) for column in zip(*runs, strict=True)]
            for (job, (_, most)), time in zip(JOBS.items(), times, strict=True):
                print(f"{grammar.stem:12} {job:11} {time:7.3f} s {time / times[0]:5.2f} (at most {most})")
                missed |= time > most * times[0]
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
