#!/usr/bin/env python3
"""Times a treebank with 100,000 records: opening it, and keys while a colleague's verdicts arrive.

    benches/journals.py target/release/treebench $CORPORA/craft/train [--sentences 100000] [--model M]

The corpus is repeated in one file up to the number of sentences, and rewrites give the records.
The colleague works in a copy, and their records are then appended a few at a time, as in a shared folder.
"""

import argparse
import fcntl
import itertools
import os
import pty
import shutil
import statistics
import struct
import subprocess
import tempfile
import termios
import time
from pathlib import Path

from keys import await_quiet, peak_megabytes, press, read_frame

RECORDS = 100_000
ARRIVALS = 20
KEYS = ["]", "down", "down", "a", "home", "x", "u", "["]


def run(program: str, annotator: str, *arguments: str | Path) -> str:
    environment = os.environ | {"TREEBENCH_ANNOTATOR": annotator}
    return subprocess.run([program, *arguments], env=environment, capture_output=True, text=True, check=True).stdout


def relabel_roots(program: str, annotator: str, source: Path, label: str) -> None:
    run(program, annotator, "rewrite", f"!{label}=top >1 (__ !> __)", f"relabel top {label}", source, "--apply")


def time_keys(terminal: int, journal: Path, arrivals: list[list[str]]) -> str:
    times = []
    for lines in arrivals:
        with journal.open("a") as file:
            file.writelines(lines)
        began = time.perf_counter()
        while time.perf_counter() - began < 1.5:
            times += [press(terminal, key, pause=0.03) for key in KEYS]
    median, (slowest, key) = statistics.median(taken for taken, _ in times), max(times)
    return f"{len(times)} keys, median {median:.1f} ms, slowest {slowest:.1f} ms ({key})"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("program")
    parser.add_argument("corpus")
    parser.add_argument("--sentences", type=int, default=RECORDS)
    arguments, flags = parser.parse_known_args()
    program = arguments.program
    trees = run(program, "first", "export", arguments.corpus, "--to", "oneline").splitlines(keepends=True)
    with tempfile.TemporaryDirectory() as folder:
        ours, theirs = Path(folder, "ours"), Path(folder, "theirs")
        ours.mkdir()
        source = ours / "corpus.mrg"
        source.write_text("".join(itertools.islice(itertools.cycle(trees), arguments.sentences)))
        for round_number in range(RECORDS // arguments.sentences):
            relabel_roots(program, "first", source, f"S{round_number}")
        shutil.copytree(ours, theirs)
        relabel_roots(program, "second", theirs / source.name, "FRAG")
        name = f".treebench/{source.name}.second.jsonl"
        records = (theirs / name).read_text().splitlines(keepends=True)

        terminal, device = pty.openpty()
        fcntl.ioctl(device, termios.TIOCSWINSZ, struct.pack("4H", 50, 160, 0, 0))
        environment = os.environ | {"TERM": "xterm-256color", "TREEBENCH_ANNOTATOR": "first"}
        began = time.perf_counter()
        child = subprocess.Popen(
            [program, source, *flags], stdin=device, stdout=device, env=environment, start_new_session=True
        )
        try:
            read_frame(terminal)
            print(f"first screen: {time.perf_counter() - began:.2f} s", flush=True)
            await_quiet(terminal, 1.0)
            few = [records[-5 * (arrival + 1) :][:5] for arrival in range(ARRIVALS)]
            print("no arrivals:", time_keys(terminal, ours / name, [[]] * 5), flush=True)
            print("five verdicts at a time:", time_keys(terminal, ours / name, few), flush=True)
            print("a pull of 5,000:", time_keys(terminal, ours / name, [records[1000:6000], [], []]))
            print(f"peak memory: {peak_megabytes(child.pid)} MB")
        finally:
            child.kill()
            child.wait()


if __name__ == "__main__":
    main()
