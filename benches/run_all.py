#!/usr/bin/env python3
"""Runs the benchmarks, each beside its peer, and prints one table.

    benches/run_all.py $CORPORA [--first OLD_PROGRAM] [--only phrases japanese]

Each build trains its own models on all cores, and parses on one. A rate is the best of five runs, less the
time to load the model. A peer that is not installed is named and skipped. With all the peers it takes hours,
most of which go to training them; their models are kept in the work folder. Linux only.
"""

import argparse
import importlib.util
import json
import shutil
import subprocess
import sys
import time
from dataclasses import dataclass, field
from pathlib import Path

RUNS = 5
BENCHES = Path(__file__).parent


@dataclass
class Task:
    """A model to train, score and time."""

    train: str
    # Each corpus to score on, with the key of its score, and a peer's score from an earlier run.
    scored: list[tuple[str, str, str]]
    # `parse` or `tag`. It gets the first of those corpora so many times over, as it is or as tokens.
    command: str
    copies: int
    as_tokens: bool = True
    training_flags: list[str] = field(default_factory=list)
    scoring_flags: list[str] = field(default_factory=list)


BROWN = ["--no-designators"]
TASKS = {
    "phrases": Task("craft/train", [("craft/dev", "f1", "Berkeley parser 82.9")], "parse --bare", 1),
    "japanese": Task(
        "wac/train.knp", [("wac/dev.knp", "uas", "CaboCha 91.5"), ("kwdlc/dev.knp", "uas", "")], "parse", 50, False
    ),
    "dependencies": Task(
        "ewt/train.conllu",
        [("ewt/dev.conllu", "las", "UDPipe 1 85.4")],
        "parse --gold-tags",
        2,
        as_tokens=False,
        scoring_flags=["--gold-tags"],
    ),
    "tags": Task("brown/train", [("brown/dev", "tagging", "NLTK's perceptron 96.7")], "tag", 2, True, BROWN, BROWN),
}

# The other scripts, with the program or the Python modules that their peers need. They print their own figures.
SCRIPTS = {
    "opennlp": ("opennlp_peer.py {c}/craft/train {c}/craft/dev --treebench {t} --work {w}/opennlp", ["opennlp"]),
    "udpipe": ("ud_pipeline.py {c}/ud/french --treebench {t} --udpipe {w}/french.udpipe", ["udtools", "ufal"]),
    "lightgbm": ("lightgbm_peer.py {c}/craft/train {c}/craft/dev --treebench {t}", ["lightgbm"]),
    "everyday": ("first_sentences.py --treebench {t} --model english", []),
    "streaming": ("streaming.py {c}/craft/dev --treebench {t}", []),
    "journals": ("journals.py {t} {c}/craft/train --blind", []),
    "workbench": ("keys.py {t} {c}/craft/train --copies 10", []),
}


def timed(*command: str | Path) -> tuple[float, bytes]:
    began = time.perf_counter()
    done = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, check=False)
    if done.returncode != 0:
        sys.exit(f"{' '.join(map(str, command))} failed:\n{done.stderr.decode()}")
    return time.perf_counter() - began, done.stdout


def measure(task: Task, programs: list[str], corpora: Path, work: Path) -> list[list[float]]:
    """For each program: its scores, the seconds of training, and the sentences a second."""
    dev, given, short = corpora / task.scored[0][0], work / "given", work / "short"
    text = timed(programs[0], "export", dev, "--to", "tokens")[1] if task.as_tokens else dev.read_bytes()
    given.write_bytes(text * task.copies)
    ending = b"\n" if task.as_tokens else b"EOS\n" if dev.suffix == ".knp" else b"\n\n"
    short.write_bytes(text.partition(ending)[0] + ending)

    figures, commands = [], []
    for number, program in enumerate(programs):
        model = work / f"{dev.parent.name}-{number}.model"
        training = [program, "train", str(corpora / task.train), "--original", *task.training_flags]
        seconds, _ = timed(*training, "--output", model)
        reports = [
            json.loads(timed(program, "eval", corpora / corpus, "--json", "--model", model, *task.scoring_flags)[1])
            for corpus, _, _ in task.scored
        ]
        figures.append([float(report[key]) for report, (_, key, _) in zip(reports, task.scored, strict=True)])
        figures[-1].append(seconds)
        commands.append([program, *task.command.split(), "--model", str(model), "--threads", "1"])
        commands[-1] += ["--input", "tokens"] if task.as_tokens else []

    # A shared machine's speed drifts, so the programs take turns.
    runs = [[[timed(*command, path)[0] for path in [given, short]] for command in commands] for _ in range(RUNS)]
    for own, times in zip(figures, zip(*runs, strict=True), strict=True):
        whole, loading = (min(seconds) for seconds in zip(*times, strict=True))
        own.append(reports[0]["sentences"] * task.copies / (whole - loading))
    return figures


def task_rows(name: str, programs: list[str], corpora: Path, work: Path) -> list[list[str]]:
    task = TASKS[name]
    labels = [(f"{key} on {corpus}", peer, 2) for corpus, key, peer in task.scored]
    labels += [("seconds of training", "", 0), ("sentences a second", "", 0)]
    figures = zip(*measure(task, programs, corpora, work), strict=True)
    rows = []
    for (label, peer, decimals), (own, *others) in zip(labels, figures, strict=True):
        compared = [f"{old:.2f} ({own - old:+.2f})" if decimals else f"{old:.0f} (×{own / old:.2f})" for old in others]
        rows.append([name, label, f"{own:.{decimals}f}", "".join(compared), peer and f"{peer}, from an earlier run"])
    return rows


def script_rows(name: str, program: str, corpora: Path, work: Path) -> list[list[str]]:
    command, needs = SCRIPTS[name]
    if lacking := [need for need in needs if not shutil.which(need) and not importlib.util.find_spec(need)]:
        return [[name, f"skipped, as {lacking[0]} is not installed", "", "", ""]]
    script, *arguments = (word.format(c=corpora, t=program, w=work) for word in command.split())
    printed = timed(sys.executable, BENCHES / script, *arguments)[1].decode()
    lines = (line.strip().partition(": ") for line in printed.splitlines() if line.strip())
    return [[name, label, figures, "", ""] for label, _, figures in lines]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("corpora", type=Path)
    parser.add_argument("--treebench", default="target/release/treebench")
    parser.add_argument("--first", metavar="PROGRAM", help="an older build, to train and time in the same run")
    parser.add_argument("--only", nargs="+", choices=[*TASKS, *SCRIPTS], default=[*TASKS, *SCRIPTS])
    parser.add_argument("--work", type=Path, default=Path("target/benchmarks"))
    arguments = parser.parse_args()
    arguments.work.mkdir(parents=True, exist_ok=True)
    programs = [arguments.treebench, *filter(None, [arguments.first])]
    print("| Benchmark | Measure | Result | Older build | Peer |\n|---|---|---|---|---|")
    for name in arguments.only:
        if name in TASKS:
            rows = task_rows(name, programs, arguments.corpora, arguments.work)
        else:
            rows = script_rows(name, arguments.treebench, arguments.corpora, arguments.work)
        for row in rows:
            print(f"| {' | '.join(row)} |", flush=True)


if __name__ == "__main__":
    main()
