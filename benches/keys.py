#!/usr/bin/env python3
"""Times the workbench through a real terminal: its first screen, and keys on the longest sentences.

    benches/keys.py target/release/treebench $CORPORA/craft/train [--copies 10] [--model M]

A key's time runs from its byte going in to the last byte of the frame that answers it.
The treebank is copied first, since the edits are journalled. Peak memory is read from /proc.
"""

import argparse
import fcntl
import os
import pty
import select
import shutil
import statistics
import struct
import subprocess
import tempfile
import termios
import time
from pathlib import Path

CODES = {"up": "\x1b[A", "down": "\x1b[B", "home": "\x1b[H", "tab": "\t", "enter": "\r", "esc": "\x1b"}
END_OF_FRAME = (b"\x1b[?25l", b"\x1b[?25h")
KEYS = {
    "move the cursor": "down " * 40 + "up " * 10,
    "switch pane": "tab " * 10,
    "remove a bracket, undo": "home x u " * 10,
    "next and previous sentence": "] [ " * 10,
    "choose a label or an attachment": "home down r down esc w down esc m down esc " * 2,
    "errors, repairs, why not gold": "e e f f esc Y y down esc " * 2,
    "explanations, precedents": "e y down down right ; ; ' esc ^ n esc " * 2,
    "other parses": "p p P P L down esc D esc",
    "layouts, help, palette": "v v z z ? esc : t r esc",
    "Sentences": "1 " + "down " * 20,
    "Errors": "3 " + "down down tab " * 8,
    "Model": "4 down enter z " + "down " * 40 + "esc x x",
    "Patterns": "5 " + "down " * 5 + "tab",
    "search": "1 / N P enter down down",
}
# For a folder of raw text. Each accepted correction sets the model learning.
LEARNING = {"correct and accept while the model learns": "d 1 down down up a " * 20}


def read_frame(terminal: int) -> None:
    frame = b""
    while not any(end in frame for end in END_OF_FRAME):
        frame += os.read(terminal, 1 << 16)


def await_quiet(terminal: int, seconds: float) -> None:
    """Frames of progress would be mistaken for answers, so the background work ends first."""
    while select.select([terminal], [], [], seconds)[0]:
        os.read(terminal, 1 << 16)


def press(terminal: int, key: str, pause: float = 0.25) -> tuple[float, str]:
    began = time.perf_counter()
    os.write(terminal, CODES.get(key, key).encode())
    read_frame(terminal)
    milliseconds = 1000 * (time.perf_counter() - began)
    await_quiet(terminal, 0.03 if key in ("up", "down", "tab") else pause)
    return milliseconds, key


def peak_megabytes(process: int) -> int:
    status = Path(f"/proc/{process}/status").read_text()
    return int(status.split("VmHWM:")[1].split()[0]) // 1024


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("program")
    parser.add_argument("corpus", help="a folder")
    parser.add_argument("--copies", type=int, default=1, help="how many times over to open it")
    parser.add_argument("--learning", action="store_true", help="correct raw text, so that the model learns")
    arguments, flags = parser.parse_known_args()
    terminal, device = pty.openpty()
    fcntl.ioctl(device, termios.TIOCSWINSZ, struct.pack("4H", 50, 160, 0, 0))
    with tempfile.TemporaryDirectory() as folder:
        for number in range(arguments.copies):
            os.chmod(shutil.copytree(arguments.corpus, f"{folder}/{number}", copy_function=shutil.copyfile), 0o755)
        began = time.perf_counter()
        command = [arguments.program, folder, *flags]
        environment = os.environ | {"TERM": "xterm-256color", "COLORTERM": "truecolor"}
        child = subprocess.Popen(command, stdin=device, stdout=device, env=environment, start_new_session=True)
        try:
            read_frame(terminal)
            print(f"first screen: {time.perf_counter() - began:.2f} s")
            if not arguments.learning:
                os.write(terminal, b"Qlongest\r")
            await_quiet(terminal, 1.0)
            for name, keys in (LEARNING if arguments.learning else KEYS).items():
                times = [press(terminal, key) for key in keys.split()]
                median, (slowest, key) = statistics.median(time for time, _ in times), max(times)
                print(f"{name}: median {median:.1f} ms, slowest {slowest:.1f} ms ({key})", flush=True)
            print(f"peak memory: {peak_megabytes(child.pid)} MB")
        finally:
            child.kill()
            child.wait()


if __name__ == "__main__":
    main()
