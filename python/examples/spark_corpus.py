"""Parses a corpus with PySpark, and writes each sentence's count and best tree as JSON lines.

    spark-submit spark_corpus.py grammar.gidlp corpus.txt parsed

The corpus has a sentence a line. Only the driver reads the grammar: the workers get it as a pickle.
A partition always gives the same rows, so Spark can redo the work of a worker that it has lost.
"""

from __future__ import annotations

import argparse
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from pyspark.sql import SparkSession

import gidlp

# A count can be too large for any of Spark's numbers.
SCHEMA = "line long, sentence string, count string, tree string, log_weight double, error string"


class Row(NamedTuple):
    line: int
    sentence: str
    parses: str
    tree: str | None = None
    log_weight: float | None = None
    error: str | None = None


def parse_lines(grammar: gidlp.Grammar, lines: Iterable[tuple[str, int]], max_edges: int) -> Iterator[Row]:
    """Spark gives each task one core, so this parses one sentence at a time."""
    for sentence, index in lines:
        if not sentence.strip():
            continue
        try:
            forest = grammar.parse(sentence, max_edges=max_edges)
            best = forest.best()
        except gidlp.ParseError as error:
            yield Row(index + 1, sentence, "limit", error=error.message)
        except gidlp.LimitError as error:
            yield Row(index + 1, sentence, forest.count_text, error=str(error))
        else:
            tree, log_weight = (str(best), best.log_weight) if best else (None, None)
            yield Row(index + 1, sentence, forest.count_text, tree, log_weight)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("grammar", help="a .gidlp file on the driver")
    parser.add_argument("corpus", help="UTF-8 text, wherever Spark can read")
    parser.add_argument("output", help="a folder that does not exist yet")
    parser.add_argument("--partitions", type=int, help="default: four for each core")
    parser.add_argument("--max-edges", type=int, default=1_000_000, help="the limit for one sentence")
    options = parser.parse_args()
    compiled, max_edges = gidlp.Grammar.from_file(options.grammar), options.max_edges

    with SparkSession.builder.appName("gidlp").getOrCreate() as spark:
        context = spark.sparkContext
        grammar = context.broadcast(compiled)
        lines = context.textFile(options.corpus, options.partitions or 4 * context.defaultParallelism)
        rows = lines.zipWithIndex().mapPartitions(
            lambda part: map(tuple, parse_lines(grammar.value, part, max_edges))
        )
        spark.createDataFrame(rows, SCHEMA).write.json(options.output)


if __name__ == "__main__":
    main()
