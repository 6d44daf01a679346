"""Times `treebench parse` and OpenNLP's parser on one core, on the same tokens, and scores both.

    apt-get install opennlp
    python3 benches/opennlp_peer.py $CORPORA/craft/train $CORPORA/craft/dev

Each parser is trained on the first treebank with its default settings, unless its model is already
in the work folder. Loading a model is timed apart and left out of the rates. Linux only.
"""

import argparse
import json
import os
import re
import subprocess
import time
from pathlib import Path

HEADS = Path(__file__).parent.parent / "assets" / "heads.txt"


def output_of(command: list[str], given: str = "") -> str:
    return subprocess.run(command, input=given, stdout=subprocess.PIPE, encoding="utf-8", check=True).stdout


def bare_trees(treebench: str, treebank: str) -> str:
    """One tree a line under TOP, without empty nodes, indices or function tags."""
    trees = output_of([treebench, "rewrite", "/^-NONE-$/=empty", "prune empty", treebank])
    trees = re.sub(r"\(([A-Z]+)[-=][^ ]+(?= \()", r"(\1", trees)
    return re.sub(r"(?m)^\((ROOT)? *\(", "(TOP (", trees)


def head_rules() -> str:
    """Our head table in OpenNLP's form, which has one direction for each category."""
    rules: list[str] = []
    for line in HEADS.read_text().splitlines():
        if line and line[0] not in "#*":
            category, direction, *searches = line.replace("|", " ").split()
            wanted = [name for name in searches if name not in ("left", "right", "any")]
            rules.append(f"{len(wanted) + 2} {category} {int(direction == 'left')} {' '.join(wanted)}\n")
    return "".join(rules)


def train_opennlp(trees: str, model: Path) -> None:
    data, rules, settings = (model.with_suffix(suffix) for suffix in (".trees", ".heads", ".settings"))
    data.write_text(trees, encoding="utf-8")
    rules.write_text(head_rules())
    usual = ["Algorithm=MAXENT", "Iterations=100", "Cutoff=5", f"Threads={os.cpu_count()}"]
    parts = ["dict", "tagger", "chunker", "build", "check"]
    settings.write_text("".join(f"{part}.{setting}\n" for part in parts for setting in usual))
    command = ["opennlp", "ParserTrainer", "-lang", "en", "-encoding", "UTF-8", "-data", str(data)]
    output_of([*command, "-headRules", str(rules), "-params", str(settings), "-model", str(model)])


def timed(command: list[str], given: str) -> tuple[float, str]:
    started = time.perf_counter()
    parses = output_of(["taskset", "--cpu-list", str(min(os.sched_getaffinity(0))), *command], given)
    return time.perf_counter() - started, parses


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("train")
    parser.add_argument("test")
    parser.add_argument("--treebench", default="target/release/treebench")
    parser.add_argument("--work", type=Path, default=Path("target/opennlp"))
    arguments = parser.parse_args()
    treebench: str = arguments.treebench
    work: Path = arguments.work
    os.environ["JAVA_TOOL_OPTIONS"] = "-Dfile.encoding=UTF-8"

    work.mkdir(parents=True, exist_ok=True)
    ours, theirs = work / "treebench.model", work / "opennlp.bin"
    if not theirs.exists():
        train_opennlp(bare_trees(treebench, arguments.train), theirs)
    if not ours.exists():
        output_of([treebench, "train", arguments.train, "--output", str(ours)])

    tokens = output_of([treebench, "export", "--to", "tokens", arguments.test])
    commands = {
        "treebench": [treebench, "parse", "--model", str(ours), "--input", "tokens", "--bare", "--threads", "1"],
        "OpenNLP": ["opennlp", "Parser", str(theirs)],
    }
    rates: list[float] = []
    for name, command in commands.items():
        loading, _ = timed(command, "Yes\n")
        seconds, parses = timed(command, tokens)
        predicted = work / f"{name}.mrg"
        predicted.write_text(parses, encoding="utf-8")
        scores = json.loads(output_of([treebench, "eval", arguments.test, "--predicted", str(predicted), "--json"]))
        rates.append(tokens.count("\n") / (seconds - loading))
        print(f"{name}: F1 {scores['f1']:.1f}, {rates[-1]:.0f} sentences a second, {loading:.2f} s to load")
    print(f"treebench is {rates[0] / rates[1]:.1f} times as fast")


if __name__ == "__main__":
    main()
