"""Measures `treebench parse` as a filter: its first answer, its time by length, and its memory.

    python3 benches/streaming.py $CORPORA/craft/dev --model craft.model

Long sentences are made by running the treebank's sentences together. Linux only.
"""

import argparse
import re
import statistics
import subprocess
import threading
import time
from pathlib import Path

LENGTHS = [10, 40, 160, 640, 2000]
WORDS_AT_EACH_LENGTH = 10_000
STARTS = 9


class Parser:
    """A running `treebench parse`, which has answered one line."""

    def __init__(self, command: list[str]) -> None:
        started = time.perf_counter()
        self.process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, encoding="utf-8")
        self.answer(["She saw seals through binoculars ."])
        self.first_answer = time.perf_counter() - started

    def answer(self, lines: list[str]) -> float:
        """Checks that each line's last word comes back in its turn, and returns the seconds taken."""
        given, answers = self.process.stdin, self.process.stdout
        assert given and answers

        def feed() -> None:
            given.writelines(line + "\n" for line in lines)
            given.flush()

        started = time.perf_counter()
        threading.Thread(target=feed, daemon=True).start()
        for line in lines:
            assert f" {line.split(' ')[-1]})" in answers.readline(), f"out of order: {line}"
        return time.perf_counter() - started

    def peak_megabytes(self) -> int:
        return int(re.findall(r"VmHWM:\s*(\d+)", Path(f"/proc/{self.process.pid}/status").read_text())[0]) // 1024

    def close(self) -> None:
        self.process.communicate()


def main() -> None:
    options = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    options.add_argument("treebank")
    options.add_argument("--model", default="english")
    options.add_argument("--lines", type=int, default=1_000_000)
    options.add_argument("--treebench", default="target/release/treebench")
    arguments = options.parse_args()
    parse = [arguments.treebench, "parse", "--model", arguments.model, "--input", "tokens"]

    for threads in ([], ["--threads", "1"]):
        waits: list[float] = []
        for _ in range(STARTS):
            parser = Parser(parse + threads)
            waits.append(parser.first_answer)
            parser.close()
        print(f"first answer on {'one core' if threads else 'all cores'}: {1000 * statistics.median(waits):.0f} ms")

    export = [arguments.treebench, "export", "--to", "tokens", arguments.treebank]
    text = subprocess.run(export, capture_output=True, encoding="utf-8", check=True).stdout
    words = text.replace("\n", " ").split(" ")[:WORDS_AT_EACH_LENGTH]
    parser = Parser([*parse, "--threads", "1"])
    for length in LENGTHS:
        lines = [" ".join([*words[at : at + length - 1], "."]) for at in range(0, len(words), length)]
        print(f"{length} words a line: {1e6 * parser.answer(lines) / len(words):.0f} µs a word")
    parser.close()

    parser, done = Parser(parse), 0
    for total in (arguments.lines // 100, arguments.lines // 10, arguments.lines):
        parser.answer([f"Figure {number}" for number in range(done, total)])
        print(f"peak memory after {total} lines: {parser.peak_megabytes()} MB")
        done = total
    parser.close()


if __name__ == "__main__":
    main()
