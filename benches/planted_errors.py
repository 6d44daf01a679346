#!/usr/bin/env python3
"""Plants errors in a treebank, and counts how many are among the top suspects.

    benches/planted_errors.py $CORPORA/craft/dev [--seed N] [-- options for `treebench errors`]

Half of the damaged trees get a PP attached elsewhere, and half get a wrong label.
"""

import argparse
import json
import random
import re
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Iterator

SHARE = 0.02
TOP = 100
# The labels that are easily taken for one another.
MISTAKEN = {"NP": "ADJP", "ADJP": "NP", "ADVP": "ADJP", "PP": "SBAR", "SBAR": "PP", "VP": "ADJP", "S": "SBAR"}


@dataclass(eq=False)
class Node:
    label: str
    children: list["Node"]

    def __str__(self) -> str:
        return f"({self.label} {' '.join(map(str, self.children))})" if self.children else self.label

    @property
    def category(self) -> str:
        return re.split("[-=]", self.label)[0]

    def has_words(self) -> bool:
        return self.label != "-NONE-" and (not self.children or any(c.has_words() for c in self.children))

    def phrases(self) -> Iterator["Node"]:
        for child in self.children:
            if any(below.children for below in child.children) and child.has_words():
                yield child
                yield from child.phrases()


def read(line: str) -> Node:
    stack = [Node("", [])]
    for opening, label, leaf in re.findall(r"(\()([^ ()]*)|\)|([^ ()]+)", line):
        if opening:
            stack.append(Node(label, []))
            stack[-2].children.append(stack[-1])
        elif leaf:
            stack[-1].children.append(Node(leaf, []))
        else:
            stack.pop()
    return stack[0].children[0]


def relabel(tree: Node, chance: random.Random) -> bool:
    phrases = [phrase for phrase in tree.phrases() if phrase.category in MISTAKEN]
    if phrases:
        phrase = chance.choice(phrases)
        phrase.label = MISTAKEN[phrase.category] + phrase.label[len(phrase.category) :]
    return bool(phrases)


def reattach(tree: Node, chance: random.Random) -> bool:
    """Moves a PP from a phrase into the noun phrase before it, or out of a noun phrase."""
    moves: list[tuple[Node, int, bool]] = []
    for parent in tree.phrases():
        for at, child in enumerate(parent.children):
            if child.category != "NP" or parent.category not in ("VP", "PP") or not child.has_words():
                continue
            if [after.category for after in parent.children[at + 1 : at + 2]] == ["PP"]:
                moves.append((parent, at, True))
            if parent.category == "VP" and [below.category for below in child.children] == ["NP", "PP"]:
                moves.append((parent, at, False))
    if not moves:
        return False
    parent, at, is_lowering = chance.choice(moves)
    if is_lowering:
        parent.children[at : at + 2] = [Node("NP", parent.children[at : at + 2])]
    else:
        parent.children[at : at + 1] = parent.children[at].children
    return True


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("treebank")
    parser.add_argument("--treebench", default="target/release/treebench")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("options", nargs="*", default=["--folds", "5", "--quick"])
    arguments = parser.parse_intermixed_args()

    def treebench(*words: str) -> str:
        command = [arguments.treebench, *words]
        return subprocess.run(command, check=True, stdout=subprocess.PIPE, encoding="utf-8").stdout

    exported = treebench("export", arguments.treebank, "--to", "oneline")
    trees = [read(line) for line in exported.split("\n") if line]
    chance = random.Random(arguments.seed)
    planted: dict[int, str] = {}
    for at in chance.sample(range(len(trees)), len(trees)):
        plant = (reattach, relabel)[len(planted) % 2]
        if len(planted) < round(SHARE * len(trees)) and plant(trees[at], chance):
            planted[at + 1] = plant.__name__

    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "planted.mrg")
        path.write_text("".join(f"{tree}\n" for tree in trees), encoding="utf-8")
        report = treebench("errors", str(path), "--suspects", "--json", "--top", str(TOP), *arguments.options)
    lines = [int(row["where"].rsplit(":", 1)[1]) for row in json.loads(report)["tables"][0]["rows"]]
    found = [planted[line] for line in lines if line in planted]
    print(f"{len(planted)} errors planted in {len(trees)} trees; chance would find {TOP * SHARE:.0f}")
    print(f"{len(found)} of the top {TOP} suspects are planted:", end=" ")
    print(f"{found.count('reattach')} attachments and {found.count('relabel')} labels")


if __name__ == "__main__":
    main()
