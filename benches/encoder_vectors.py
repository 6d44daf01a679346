#!/usr/bin/env python3
"""Compares treebench's vectors with those of Python's transformers.

    benches/encoder_vectors.py FacebookAI/roberta-base FacebookAI/xlm-roberta-base google-bert/bert-base-cased

Needs PyPI's torch and transformers. A word's vector is the mean over its pieces and over the middle layers.
Its error is the length of the difference, as a share of the length of the right vector.
"""

import argparse
import importlib
import json
import math
import statistics
import subprocess
import tempfile
from pathlib import Path

TEXT = """The ferry, which was late again, didn't leave until dawn.
Zoë's café in São Paulo serves crème brûlée for 4,50 €.
Çocuklar öğleden sonra İstanbul'daki müzeyi gezdiler.
東京 の 港 は 霧 が 深い 。 灯塔 在 夜里 发光 。 등대 가 빛난다
We sailed 😀 and then 👩‍👩‍👧 waved 🇫🇷 goodbye!
המגדלור זורח בלילה and Маяк светит ночью.
"""


def right_vectors(name: str, sentences: list[list[str]]) -> list[list[float]]:
    torch, transformers = importlib.import_module("torch"), importlib.import_module("transformers")
    tokenizer = transformers.AutoTokenizer.from_pretrained(name, add_prefix_space=True)
    model = transformers.AutoModel.from_pretrained(name).eval()
    last = model.config.num_hidden_layers - model.config.num_hidden_layers // 3
    vectors = []
    for words in sentences:
        pieces = tokenizer(words, is_split_into_words=True, return_tensors="pt")
        with torch.no_grad():
            layers = model(**pieces, output_hidden_states=True).hidden_states
        states = torch.stack(layers[(last + 1) // 2 : last + 1]).mean(0)[0]
        for word in range(len(words)):
            own = [at for at, owner in enumerate(pieces.word_ids()) if owner == word]
            vectors.append(states[own].mean(0).tolist())
    return vectors


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("encoders", nargs="+")
    parser.add_argument("--treebench", default="target/release/treebench")
    arguments = parser.parse_args()
    for name in arguments.encoders:
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "text.txt").write_text(TEXT)
            command = [arguments.treebench, "vectors", "--encoder", name, f"{folder}/text.txt"]
            printed = subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout
        sentences = [json.loads(line) for line in printed.splitlines()]
        own = [vector for sentence in sentences for vector in sentence["vectors"]]
        right = right_vectors(name, [sentence["words"] for sentence in sentences])
        errors = [math.dist(ours, theirs) / math.hypot(*theirs) for ours, theirs in zip(own, right, strict=True)]
        print(f"{name}: {len(errors)} words, mean error {statistics.mean(errors):.1%}, greatest {max(errors):.1%}")


if __name__ == "__main__":
    main()
