#!/usr/bin/env python3
"""Prints LAS against the number of training sentences: of the trees, of an adviser, and of both.

    benches/encoder_curve.py $CORPORA/ud/turkish [--sentences 50 200 800]

The folder has train.conllu and dev.conllu. The words are gold, and the tags are predicted.
"""

import argparse
import json
import random
import subprocess
import tempfile
from pathlib import Path


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--treebench", default="target/release/treebench")
    parser.add_argument("--encoder", default="FacebookAI/xlm-roberta-base")
    parser.add_argument("--sentences", type=int, nargs="+", default=[50, 200, 800])
    arguments = parser.parse_args()

    def run(*words: str | Path) -> dict[str, float]:
        command = [arguments.treebench, *words, "--json"]
        figures: dict[str, float] = json.loads(subprocess.run(command, check=True, capture_output=True).stdout)
        return figures

    sentences = (arguments.folder / "train.conllu").read_text().strip().split("\n\n")
    random.Random(1).shuffle(sentences)
    for count in arguments.sentences:
        with tempfile.TemporaryDirectory() as folder:
            train, model = Path(folder, "train.conllu"), Path(folder, "model")
            train.write_text("\n\n".join(sentences[:count]) + "\n\n")
            seconds = run("train", train, "--encoder", arguments.encoder, "--output", model)["seconds"]
            trees, adviser, both = (
                run("eval", arguments.folder / "dev.conllu", "--model", model, *flags)["las"]
                for flags in (["--alone", "trees"], ["--alone", "adviser"], [])
            )
        print(f"{count} sentences: trees {trees:.1f}, adviser {adviser:.1f}, both {both:.1f}; {seconds:.0f} s")


if __name__ == "__main__":
    main()
