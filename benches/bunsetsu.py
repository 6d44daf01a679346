"""Measures the chunker's boundary F on a KNP file.

    python3 benches/bunsetsu.py $CORPORA/wac/dev.knp --model ja.model

The file's morphemes go to `treebench parse` as Juman++ output. A sentence's start is no boundary.
"""

import argparse
import re
import subprocess
from pathlib import Path

LINK = re.compile(r"[*+] -?\d+[DPIA]")


def boundaries(knp: str) -> set[tuple[int, int]]:
    """Each boundary as its sentence and the number of morphemes before it."""
    found: set[tuple[int, int]] = set()
    sentence = morphemes = 0
    for line in knp.split("\n"):
        if line == "EOS":
            sentence, morphemes = sentence + 1, 0
        elif LINK.match(line):
            if line[0] == "*" and morphemes:
                found.add((sentence, morphemes))
        elif not line.startswith("# S-ID"):
            morphemes += 1
    return found


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("treebank", type=Path)
    parser.add_argument("--model", default="japanese")
    parser.add_argument("--treebench", default="target/release/treebench")
    arguments = parser.parse_args()

    knp = arguments.treebank.read_text(encoding="utf-8")
    unchunked = "\n".join(line for line in knp.split("\n") if not LINK.match(line))
    command = [arguments.treebench, "parse", "--model", arguments.model]
    parsed = subprocess.run(command, input=unchunked, stdout=subprocess.PIPE, encoding="utf-8", check=True)
    gold, predicted = boundaries(knp), boundaries(parsed.stdout)
    score = 200 * len(gold & predicted) / (len(gold) + len(predicted))
    print(f"boundary F {score:.2f} ({len(gold)} gold, {len(predicted)} predicted)")


if __name__ == "__main__":
    main()
