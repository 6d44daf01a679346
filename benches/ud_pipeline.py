#!/usr/bin/env python3
"""Scores the whole pipeline from the raw text of a UD treebank's dev part, beside UDPipe 1.

    benches/ud_pipeline.py $CORPORA/ud/french [--model M] [--udpipe FILE]

The folder has train.conllu and dev.conllu. Without --model, a model is trained. With --udpipe, UDPipe is run
too, and is first trained with its default settings if that file is missing, which can take an hour.
Needs PyPI's udtools, and for the peer ufal.udpipe. Speeds are on one core, and leave out loading.
"""

import argparse
import importlib
import io
import subprocess
import tempfile
import time
from pathlib import Path

MEASURES = ["Tokens", "Sentences", "Words", "UPOS", "XPOS", "UFeats", "Lemmas", "UAS", "LAS"]
# The text is parsed this many times over, so that it is long enough to be timed.
REPEATS = 5


def raw_text(treebank: str) -> str:
    """The sentences run together, with an empty line wherever the treebank begins a paragraph."""
    text = ""
    for sentence in treebank.strip().split("\n\n"):
        lines = sentence.split("\n")
        if any(line.startswith(("# newpar", "# newdoc")) for line in lines):
            text = text.rstrip(" ") + "\n\n"
        text += next(line.removeprefix("# text = ") for line in lines if line.startswith("# text = "))
        text += "" if "SpaceAfter=No" in lines[-1] else " "
    return text.strip() + "\n"


def scores(gold: str, parsed: str) -> str:
    scorer = importlib.import_module("udtools.udeval")
    treebanks = [scorer.load_conllu(io.StringIO(text), "", {}) for text in (gold, parsed)]
    found = scorer.evaluate(*treebanks)
    return "  ".join(f"{name} {100 * found[name].f1:.2f}" for name in MEASURES)


def timed(command: list[str], text: str = "") -> tuple[str, float]:
    began = time.perf_counter()
    printed = subprocess.run(command, input=text, check=True, capture_output=True, text=True).stdout
    return printed, time.perf_counter() - began


def run_treebench(program: str, model: str, text: str) -> tuple[str, float]:
    command = [program, "parse", "--model", model, "--input", "paragraphs", "--threads", "1"]
    parsed, once = timed(command, text)
    _, repeated = timed(command, "\n".join([text] * (1 + REPEATS)))
    return parsed, (repeated - once) / REPEATS


def run_udpipe(model: Path, train: Path, text: str) -> tuple[str, float]:
    udpipe = importlib.import_module("ufal.udpipe")
    if not model.exists():
        reader = udpipe.InputFormat.newConlluInputFormat()
        sentences, error = udpipe.Sentences(), udpipe.ProcessingError()
        reader.setText(train.read_text())
        while reader.nextSentence(sentence := udpipe.Sentence(), error):
            sentences.append(sentence)
        model.write_bytes(udpipe.Trainer.train("morphodita_parsito", sentences, udpipe.Sentences(), "", "", "", error))
    loaded = udpipe.Model.load(str(model))
    pipeline = udpipe.Pipeline(loaded, "tokenize", udpipe.Pipeline.DEFAULT, udpipe.Pipeline.DEFAULT, "conllu")
    began = time.perf_counter()
    parsed: str = pipeline.process(text)
    return parsed, time.perf_counter() - began


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--treebench", default="target/release/treebench")
    parser.add_argument("--model")
    parser.add_argument("--udpipe", type=Path, metavar="FILE")
    arguments = parser.parse_args()
    train, gold = arguments.folder / "train.conllu", (arguments.folder / "dev.conllu").read_text()
    text = raw_text(gold)
    with tempfile.TemporaryDirectory() as folder:
        model = arguments.model or f"{folder}/trained.model"
        if not arguments.model:
            _, seconds = timed([arguments.treebench, "train", "--original", str(train), "--output", model])
            print(f"training: {seconds:.0f} s")
        parsed, own_seconds = run_treebench(arguments.treebench, model, text)
    print(f"treebench: {scores(gold, parsed)}  {own_seconds:.2f} s")
    if arguments.udpipe:
        parsed, seconds = run_udpipe(arguments.udpipe, train, text)
        print(f"UDPipe 1:  {scores(gold, parsed)}  {seconds:.2f} s, {seconds / own_seconds:.1f} times as long")


if __name__ == "__main__":
    main()
