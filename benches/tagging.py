"""Trains a tagger, then reports its accuracy, its cost to train, and its speed on one core.

    python3 benches/tagging.py $CORPORA/brown/train $CORPORA/brown/dev --no-designators

The rate is that of `treebench tag` from start to exit, so loading the model counts. Linux only.
"""

import argparse
import json
import os
import resource
import subprocess
import tempfile
import time
from pathlib import Path

RUNS = 3


def timed(command: list[str], given: str = "") -> tuple[float, str]:
    started = time.perf_counter()
    done = subprocess.run(command, input=given, stdout=subprocess.PIPE, encoding="utf-8", check=True)
    return time.perf_counter() - started, done.stdout


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("train", help="a treebank or tagged text; only its tags are used")
    parser.add_argument("test")
    parser.add_argument("--recipes", nargs="+", default=["boosted", "atr", "lin"])
    parser.add_argument("--no-designators", action="store_true")
    parser.add_argument("--treebench", default="target/release/treebench")
    given = parser.parse_args()
    treebench, flags = given.treebench, ["--no-designators"] * given.no_designators
    one_core = ["taskset", "--cpu-list", str(min(os.sched_getaffinity(0)))]

    with tempfile.TemporaryDirectory() as folder:
        train, test, model = (Path(folder, name) for name in ("train.tagged", "test.tagged", "model"))
        for source, copy in [(given.train, train), (given.test, test)]:
            copy.write_text(timed([treebench, "export", source, "--to", "tagged"])[1], encoding="utf-8")
        lines = [line for line in test.read_text(encoding="utf-8").split("\n") if line.strip()]
        sentences = [[token.rsplit("/", 1)[0] for token in line.strip().split(" ")] for line in lines]
        tokens = "".join(" ".join(sentence) + "\n" for sentence in sentences)
        words = sum(map(len, sentences))

        for recipe in given.recipes:
            training, _ = timed([treebench, "train", str(train), "--recipe", recipe, "-o", str(model), *flags])
            using = ["--model", str(model)]
            scores = json.loads(timed([treebench, "eval", str(test), "--json", *using, *flags])[1])
            nodes = json.loads(timed([treebench, "model", str(model), "--json"])[1])
            tag = [*one_core, treebench, "tag", "--input", "tokens", *using]
            tagging = min(timed(tag, tokens)[0] for _ in range(RUNS))
            print(
                f"{recipe}: {scores['tagging']:.2f}% right, {words / tagging:,.0f} words/s, "
                f"trained in {training:.0f} s, {model.stat().st_size / 1e6:.2f} MB, "
                f"{nodes['nodes']:,} of {nodes['nodes_grown']:,} nodes",
                flush=True,
            )
    print(f"peak memory: {resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024:.0f} MB")


if __name__ == "__main__":
    main()
