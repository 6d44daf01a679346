"""The chunker's boundary F on a KNP file: python3 benches/bunsetsu.py FILE [MODEL]

The file's morphemes go to `treebench parse` as Juman++ output. A sentence's start is no boundary.
Set TREEBENCH to use a binary that is not on the path.
"""

import os
import re
import subprocess
import sys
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


def main(path: str, model: str = "japanese") -> None:
    knp = Path(path).read_text(encoding="utf-8")
    unchunked = "\n".join(line for line in knp.split("\n") if not LINK.match(line))
    command = [os.environ.get("TREEBENCH", "treebench"), "parse", "--model", model]
    parsed = subprocess.run(command, input=unchunked, stdout=subprocess.PIPE, encoding="utf-8", check=True)
    gold, predicted = boundaries(knp), boundaries(parsed.stdout)
    score = 200 * len(gold & predicted) / (len(gold) + len(predicted))
    print(f"boundary F {score:.2f} ({len(gold)} gold, {len(predicted)} predicted)")


if __name__ == "__main__":
    main(*sys.argv[1:])
