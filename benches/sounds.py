#!/usr/bin/env python3
"""Times sound rules beside foma, in CPU seconds on one thread.

Both get the same Turkish-like nouns: 20,000 stems, four suffix slots and 15 rules. They compile the grammar, and
analyse 100,000 distinct words. It needs `foma` and `flookup`, which are in Debian's package foma.
The exit status is 1 if the two disagree on the number of a word's readings.
"""

from __future__ import annotations

import argparse
import os
import random
import shutil
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

SLOTS = {
    "derivation": ["l{I}{K}", "s{I}z", "c{I}"],
    "number": ["l{A}r"],
    "possessor": ["{i}m", "{i}n", "{i}m{I}z", "{i}n{I}z"],
    "ending": ["{y}{I}", "{y}{A}", "{D}{A}", "{D}{A}n"],
}
CLASSES = {
    "Back": "a ı o u",
    "V": "a ı o u e i ö ü {A} {I}",
    "BackRound": "o u",
    "FrontRound": "ö ü",
    "Voiceless": "ç f h k p s ş t",
    "C": "ç f h k p s ş t b c d g ğ l m n r v y z {D}",
    "Passed": "ç f h k p s ş t b c d g ğ l m n r v y z {D} {I}",
}
# The target, the output, and the left and the right context.
RULES = [
    ("{y}", "y", "V", ""),
    ("{y}", "", "", ""),
    ("{i}", "", "V", ""),
    ("{i}", "{I}", "", ""),
    ("{K}", "ğ", "", "V"),
    ("{K}", "k", "", ""),
    ("{A}", "a", "Back Passed*", ""),
    ("{A}", "e", "", ""),
    ("{I}", "u", "BackRound C*", ""),
    ("{I}", "ü", "FrontRound C*", ""),
    ("{I}", "ı", "Back C*", ""),
    ("{I}", "i", "", ""),
    ("{D}", "t", "Voiceless", ""),
    ("{D}", "d", "", ""),
    ("c", "ç", "Voiceless", ""),
]


def make_stems(count: int, chance: random.Random) -> list[str]:
    stems: set[str] = set()
    while len(stems) < count:
        syllables = (
            chance.choice("bçdfghklmnprsştvyz") + chance.choice("aeıioöuü")
            for _ in range(chance.randint(2, 3))
        )
        stems.add("".join(syllables) + chance.choice(["", "l", "n", "r", "t", "ş", "{K}"]))
    return sorted(stems)


def write_gidlp(folder: Path, stems: list[str]) -> None:
    lines = [
        "start(n)",
        f"n -> stem + {' + '.join(slot + '?' for slot in SLOTS)}",
        'table "stems.csv" as stem -> $stem',
    ]
    lines += [f'{slot} -> "{suffix}"' for slot, suffixes in SLOTS.items() for suffix in suffixes]
    lines += ["sounds {", *(f'{name} = "{members}"' for name, members in CLASSES.items())]
    lines += [f'"{target}" -> "{output}" / {left} _ {right}' for target, output, left, right in RULES]
    (folder / "nouns.gidlp").write_text("\n".join([*lines, "}\n"]), encoding="utf-8")
    (folder / "stems.csv").write_text("\n".join(["stem", *stems, ""]), encoding="utf-8")


def for_foma(text: str) -> str:
    """An abstract letter is one capital there."""
    for abstract, capital in {"{A}": "A", "{I}": "I", "{K}": "K", "{D}": "D", "{y}": "Y", "{i}": "J"}.items():
        text = text.replace(abstract, capital)
    return text


def write_foma(folder: Path, stems: list[str]) -> None:
    """Each suffix has a tag on the upper side, so that each reading is one line of flookup's output."""
    names = [*SLOTS, "#"]
    tags = [f"+{slot}{number + 1}" for slot, suffixes in SLOTS.items() for number in range(len(suffixes))]
    lines = [
        f"Multichar_Symbols {' '.join(tags)}",
        "LEXICON Root",
        *(f"{for_foma(stem)} {names[0]} ;" for stem in stems),
    ]
    for (slot, suffixes), following in zip(SLOTS.items(), names[1:], strict=True):
        lines += [f"LEXICON {slot}", f"{following} ;"]
        lines += [
            f"+{slot}{number + 1}:{for_foma(suffix)} {following} ;" for number, suffix in enumerate(suffixes)
        ]
    (folder / "nouns.lexc").write_text("\n".join([*lines, ""]), encoding="utf-8")
    script = ["read lexc nouns.lexc", "define Lexicon;"]
    script += [f"define {name} [{for_foma(members).replace(' ', '|')}];" for name, members in CLASSES.items()]
    rules = [
        f"[{for_foma(target)} -> {for_foma(output) or '0'}{f' // {left} _ {right}' if left or right else ''}]"
        for target, output, left, right in RULES
    ]
    script += [f"regex Lexicon .o. {' .o. '.join(rules)};", "save stack nouns.bin"]
    (folder / "nouns.foma").write_text("\n".join([*script, ""]), encoding="utf-8")


def run(command: list[str], folder: Path, lines: list[str], times: int = 1) -> tuple[float, list[str]]:
    """The least CPU time of several runs, and the lines that are printed."""
    seconds, printed = [], ""
    for _ in range(times):
        before = os.times()
        text = "".join(line + "\n" for line in lines)
        done = subprocess.run(
            command, input=text, cwd=folder, capture_output=True, encoding="utf-8", check=False
        )
        after = os.times()
        if done.returncode:
            sys.exit(done.stderr or done.stdout)
        seconds.append(
            after.children_user + after.children_system - before.children_user - before.children_system
        )
        printed = done.stdout
    return min(seconds), [line for line in printed.splitlines() if line]


def make_words(count: int, stems: list[str], folder: Path, chance: random.Random) -> list[str]:
    """Distinct words, which foma spells from random stems and suffixes."""
    words: dict[str, None] = {}
    while len(words) < count:
        uppers = [
            for_foma(chance.choice(stems))
            + "".join(
                f"+{slot}{chance.randint(1, len(own))}"
                for slot, own in SLOTS.items()
                if chance.random() < 0.5
            )
            for _ in range(count)
        ]
        words.update(dict.fromkeys(run(["flookup", "-i", "-x", "nouns.bin"], folder, uppers)[1]))
    return list(words)[:count]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path, help="a release build of gidlp")
    parser.add_argument("--words", type=int, default=100_000, metavar="N", help="default: 100,000")
    parser.add_argument("--runs", type=int, default=3, metavar="N", help="the fastest counts; default: 3")
    options = parser.parse_args()
    if min(options.words, options.runs) < 1:
        parser.error("--words and --runs take a number from 1")
    if not (shutil.which("foma") and shutil.which("flookup")):
        parser.error("foma and flookup are not installed")
    chance = random.Random(1)
    stems = make_stems(20_000, chance)
    gidlp = [str(options.binary.resolve()), "parse", "nouns.gidlp", "--count", "--exact", "--threads", "1"]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        write_gidlp(folder, stems)
        write_foma(folder, stems)
        their_compiling, _ = run(["foma", "-f", "nouns.foma"], folder, [], options.runs)
        words = make_words(options.words, stems, folder, chance)
        # gidlp builds its tables when the first word comes, so compiling is timed with one word.
        our_compiling, _ = run(gidlp, folder, words[:1], options.runs)
        theirs, analyses = run(["flookup", "nouns.bin"], folder, words, options.runs)
        ours, counts = run(gidlp, folder, words, options.runs)
    print(f"compiling: gidlp {our_compiling:.2f} s, foma {their_compiling:.2f} s")
    print(f"{len(words):,} words: gidlp {ours:.2f} s with compiling, flookup {theirs:.2f} s")
    readings = Counter(line.split("\t")[0] for line in analyses)
    different = [word for word, count in zip(words, counts, strict=True) if int(count) != readings[word]]
    if different:
        print(f"the counts of {len(different)} words differ, such as {different[0]}")
    return int(bool(different))


if __name__ == "__main__":
    sys.exit(main())
