#!/usr/bin/env python3
"""Compares `check --ud` with UD's validator, and `eval` with UD's scorer.

    pip install udtools
    benches/ud_agreement.py corpora $CORPORA/ud/*/*.conllu $CORPORA/ewt/*.conllu
    benches/ud_agreement.py spoiled $CORPORA/ud/*/dev.conllu $CORPORA/ewt/dev.conllu
    benches/ud_agreement.py scores $CORPORA/ud/*/dev.conllu $CORPORA/ewt/dev.conllu

It prints each disagreement and a summary, and exits with 1 if there was any.
"""

import argparse
import copy
import importlib
import json
import random
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path
from typing import Any

from ud_spoiling import SPOILERS, misparsed, read, write

# A line, and the name of a rule.
Fault = tuple[int, str]

MEASURES = ["Tokens", "Words", "UPOS", "XPOS", "UFeats", "Lemmas", "UAS", "LAS", "CLAS", "MLAS", "BLEX"]
KEYS = {"Sentences": "sentence_splits"} | {name: name.lower() for name in MEASURES}
# The validator gives these a sentence's first row or some other line, and treebench the line to mend.
OF_SENTENCE = {
    "word-id-sequence", "multiple-roots", "non-tree", "unconnected-egraph", "nospaceafter-yes",
    "spaceafter-newdocpar", "invalid-sent-id", "multiple-sent-id", "non-unique-sent-id", "slash-in-sent-id",
    "multiple-newdoc", "multiple-newpar", "invalid-parallel-id", "multiple-parallel-id", "non-unique-parallel-id",
    "parallel-id-alt", "parallel-id-part", "multiple-text", "empty-text", "text-trailing-whitespace",
    "text-extra-chars",
}
OF_FILE = {"non-unix-newline", "edeps-identical-to-basic-trees"}
# The validator reports some faults twice. treebench gives only the second of these names.
SAME_FAULT = {"unknown-head": "invalid-head", "unknown-ehead": "invalid-ehead", "empty-string-in-xpos": "empty-column"}
# After one of these the validator leaves the rest of the sentence unchecked.
FATAL = {
    "misplaced-comment", "invalid-line", "empty-sentence", "number-of-columns", "invalid-word-id", "word-id-sequence",
    "misplaced-word-interval", "reversed-word-interval", "word-interval-out", "overlapping-word-intervals",
    "misplaced-empty-node", "invalid-head", "unknown-head", "invalid-deps", "invalid-ehead", "unknown-ehead",
    "head-self-loop", "multiple-roots", "non-tree", "invalid-feature", "crash",
}
# These depend on other sentences, so they cannot be compared in a file of which the validator skipped a part.
BETWEEN_SENTENCES = {
    "edeps-identical-to-basic-trees", "edeps-only-sometimes", "pron-det-without-prontype", "goeswith-missing-typo",
}
# Once the tokens have parted from the text, treebench says no more about that text.
AFTER_MISMATCH = {"text-extra-chars", "missing-spaceafter"}


def run(program: str, *arguments: str | Path) -> Any:
    done = subprocess.run([program, *arguments, "--json", "--original"], capture_output=True, text=True, check=False)
    if done.returncode not in (0, 1):
        sys.exit(done.stderr)
    return json.loads(done.stdout)


class Comparison:
    def __init__(self, program: str) -> None:
        self.program = program
        self.validator = importlib.import_module("udtools.validator").Validator(lang="ud", level=3, output=None)
        self.new_state = importlib.import_module("udtools.state").State
        self.counts: Counter[str] = Counter()
        self.rules: set[str] = set()

    def theirs(self, path: Path) -> tuple[set[Fault], bool]:
        """The faults and warnings, and whether the file is valid."""
        state, crashes = self.new_state(), set()
        try:
            self.validator.validate_files([str(path)], state)
        except (TypeError, ValueError, IndexError, KeyError, AttributeError, AssertionError):
            crashes.add((state.current_line, "crash"))
        return {(own.lineno, own.testid) for own in state.error_tracker} | crashes, state.passed() and not crashes

    def compare(self, path: Path) -> list[str]:
        """Says where the two disagree about a file."""
        theirs, is_valid = self.theirs(path)
        found = run(self.program, "check", "--ud", "--strict", path)["faults"]
        ours = {(own["line"], own["rule"]) for own in found if "rule" in own}
        is_accepted = all(own["cause"].startswith("warning: ") for own in found)

        # The first line of the sentence that each line is in.
        starts, lines = [1, 1], path.read_text().split("\n")
        for number, line in enumerate(lines, 1):
            starts.append(starts[-1] if line.strip() else number + 1)
        stopped = {starts[line] for line, rule in theirs if rule in FATAL}
        # A crash is the end of the whole file.
        stopped |= {start for line, rule in theirs if rule == "crash" for start in starts[line:]}
        mismatched = {starts[line] for line, rule in ours if rule == "text-form-mismatch"}

        def placed(faults: set[Fault]) -> set[Fault]:
            """Without what follows from another fault, as when a gap in the ids puts the last word out of range."""
            return {
                (0 if rule in OF_FILE else starts[line] if rule in OF_SENTENCE else line, rule)
                for line, rule in faults
                if (line, SAME_FAULT.get(rule)) not in faults
                and not (rule in AFTER_MISMATCH and starts[line] in mismatched)
                and not (rule == "word-interval-out" and "-" not in lines[line - 1].split("\t")[0])
                and not (rule in BETWEEN_SENTENCES and stopped)
                and rule != "crash"
            }

        ours, theirs = placed(ours), placed(theirs)
        further = {fault for fault in ours - theirs if starts[fault[0]] in stopped}
        self.rules |= {rule for _, rule in ours & theirs}
        self.counts.update(
            {
                "files": 1,
                "invalid": not is_valid,
                "with the same verdict": is_valid == is_accepted,
                "faults and warnings of the validator": len(theirs),
                "of them found": len(ours & theirs),
                "more found where it gave up": len(further),
            }
        )
        differences = [f"only the validator: {fault}" for fault in sorted(theirs - ours)]
        differences += [f"only treebench: {fault}" for fault in sorted(ours - theirs - further)]
        return differences + ([f"valid for the validator: {is_valid}"] if is_valid != is_accepted else [])

    def summary(self) -> str:
        return ", ".join(f"{count} {name}" for name, count in self.counts.items()) + f"; {len(self.rules)} rules"


def corpora(program: str, paths: list[Path]) -> list[str]:
    comparison = Comparison(program)
    differences = [f"{path}: {difference}" for path in paths for difference in comparison.compare(path)]
    print(comparison.summary())
    return differences


def spoiled(program: str, paths: list[Path], folder: Path, dice: random.Random, count: int) -> list[str]:
    """Each file has two neighbouring sentences. The second is spoiled, and sometimes the first in the same way."""
    comparison, treebanks = Comparison(program), [read(path.read_text()) for path in paths]
    differences = []
    for case in range(count):
        treebank, spoil, seed = dice.choice(treebanks), dice.choice(SPOILERS), dice.random()
        at = dice.randrange(len(treebank) - 1)
        sentences = copy.deepcopy(treebank[at : at + 2])
        for sentence in sentences[dice.random() > 0.25 :]:
            spoil(sentence, random.Random(seed))
        path = folder / f"{case}.conllu"
        path.write_text(write(sentences)[: -1 if dice.random() < 0.01 else None])
        differences += [f"{path}: {difference}" for difference in comparison.compare(path)]
    print(comparison.summary())
    return differences


def scores(program: str, paths: list[Path], folder: Path, dice: random.Random) -> list[str]:
    scorer = importlib.import_module("udtools.udeval")
    differences, gaps = [], []
    for number, path in enumerate(paths):
        gold = scorer.load_conllu_file(path)
        for rate in (0.02, 0.1, 0.5):
            parsed = folder / f"{number}-{rate}.conllu"
            parsed.write_text(write(misparsed(read(path.read_text()), dice, rate)))
            theirs = scorer.evaluate(gold, scorer.load_conllu_file(parsed))
            ours = run(program, "eval", path, "--predicted", parsed)
            for name, key in KEYS.items():
                gaps.append(abs(ours[key] - 100 * theirs[name].f1))
                if gaps[-1] > 0.01:
                    differences.append(f"{parsed}: {key} is {ours[key]}, and not {100 * theirs[name].f1}")
    print(f"{len(gaps)} figures, of which the furthest from the scorer's is {max(gaps):.4f} away")
    return differences


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("what", choices=["corpora", "spoiled", "scores"])
    parser.add_argument("paths", type=Path, nargs="+")
    parser.add_argument("--treebench", default="target/release/treebench")
    parser.add_argument("--count", type=int, default=2000, help="how many spoiled files to make")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--keep", type=Path, help="a folder in which to leave the files that were made")
    arguments = parser.parse_args()
    program, paths, dice = arguments.treebench, arguments.paths, random.Random(arguments.seed)
    with tempfile.TemporaryDirectory() as temporary:
        folder = arguments.keep or Path(temporary)
        folder.mkdir(exist_ok=True)
        if arguments.what == "corpora":
            differences = corpora(program, paths)
        elif arguments.what == "spoiled":
            differences = spoiled(program, paths, folder, dice, arguments.count)
        else:
            differences = scores(program, paths, folder, dice)
    print(*differences, f"{len(differences)} disagreements", sep="\n")
    sys.exit(bool(differences))


if __name__ == "__main__":
    main()
