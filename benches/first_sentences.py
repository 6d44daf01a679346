#!/usr/bin/env python3
"""Parses the sentences of first_sentences.txt as they would be typed, and lists those that come out wrong.

    benches/first_sentences.py [--model M]
"""

import argparse
import re
import subprocess
import sys
from dataclasses import dataclass, field
from pathlib import Path


@dataclass
class Parts:
    """Places count only letters and digits, so that tokens and punctuation make no difference."""

    brackets: list[tuple[str, int, int]] = field(default_factory=list)
    # Each with the letters of its antecedent.
    empty_nodes: list[tuple[int, str]] = field(default_factory=list)


def letters(text: str) -> str:
    return "".join(filter(str.isalnum, re.sub("-[LR]RB-", "", text)))


def wanted(line: str) -> tuple[str, Parts]:
    text, parts, opened = "", Parts(), []
    for piece in re.split(r"(\[\S+ |\]|\{.*?\} ?)", line):
        place = len(letters(text))
        if piece.startswith("["):
            opened.append((piece[1:-1], place))
        elif piece == "]":
            parts.brackets.append((*opened.pop(), place))
        elif piece.startswith("{"):
            parts.empty_nodes.append((place, letters(piece)))
            text = text if piece.endswith(" ") else text.rstrip()
        else:
            text += piece
    return text, parts


def found(tree: str) -> Parts:
    text, parts, indexed = "", Parts(), {}
    opened: list[tuple[str, int]] = []
    empty_nodes: list[tuple[int, str]] = []
    for label, word, closes in re.findall(r"\(([^\s()]*)|([^\s()]+)|(\))", tree):
        if closes:
            label, start = opened.pop()
            parts.brackets.append((label, start, len(text)))
            indexed[label.rpartition("-")[2]] = text[start:]
        elif not word:
            opened.append((label, len(text)))
        elif opened[-1][0] == "-NONE-":
            empty_nodes.append((len(text), word.partition("*-")[2]))
        else:
            text += letters(word)
    parts.empty_nodes = [(place, indexed.get(index, "") if index else "") for place, index in empty_nodes]
    return parts


def lacking(right: Parts, parsed: Parts) -> list[str]:
    def has(label: str, start: int, end: int) -> bool:
        category, *functions = label.split("-")
        labels = [re.split("[-=]", own[0]) for own in parsed.brackets if own[1:] == (start, end)]
        return any(own[0] == category and set(functions) <= set(own) for own in labels)

    brackets = [bracket[0] for bracket in right.brackets if not has(*bracket)]
    return brackets + [f"{{{node[1]}}}" for node in right.empty_nodes if node not in parsed.empty_nodes]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--treebench", default="target/release/treebench")
    parser.add_argument("--model", default="english")
    arguments = parser.parse_args()
    lines = Path(__file__).with_suffix(".txt").read_text().splitlines()
    cases = [wanted(line) for line in lines if line and not line.startswith("#")]
    command = [arguments.treebench, "parse", "--model", arguments.model]
    text = "".join(f"{sentence}\n" for sentence, _ in cases)
    trees = subprocess.run(command, input=text, check=True, stdout=subprocess.PIPE, text=True).stdout.splitlines()
    right = 0
    for (sentence, parts), tree in zip(cases, trees, strict=True):
        if faults := lacking(parts, found(tree)):
            print(f"{sentence}  lacks {' '.join(faults)}\n    {tree}", file=sys.stderr)
        right += not faults
    print(f"sentences right: {right} of {len(cases)}")


if __name__ == "__main__":
    main()
