#!/usr/bin/env python3
"""Times the workbench through a real terminal: its first screen, and keys on the longest sentence.

    benches/keys.py target/release/treebench $CORPORA/craft/train [--model M]

A key's time runs from its byte going in to the last byte of the frame that answers it.
The treebank is copied first, since the edits are journalled.
"""

import fcntl
import os
import pty
import select
import shutil
import statistics
import struct
import subprocess
import sys
import tempfile
import termios
import time

UP, DOWN = "\x1b[A", "\x1b[B"
END_OF_FRAME = (b"\x1b[?25l", b"\x1b[?25h")
KEYS = {
    "move the cursor": [DOWN] * 60 + [UP] * 20,
    "switch pane": ["\t"] * 20,
    "remove a bracket, undo": ["x", "u"] * 10,
    "next and previous sentence": ["]", "["] * 10,
    "Model: scroll": ["4", "z"] + [DOWN] * 60,
}


def read_frame(terminal: int) -> bytes:
    frame = b""
    while not any(end in frame for end in END_OF_FRAME):
        frame += os.read(terminal, 1 << 16)
    return frame


def await_quiet(terminal: int, seconds: float) -> None:
    while select.select([terminal], [], [], seconds)[0]:
        os.read(terminal, 1 << 16)


def press(terminal: int, key: str) -> float:
    began = time.perf_counter()
    os.write(terminal, key.encode())
    read_frame(terminal)
    return 1000 * (time.perf_counter() - began)


def main() -> None:
    program, corpus, *flags = sys.argv[1:]
    terminal, device = pty.openpty()
    fcntl.ioctl(device, termios.TIOCSWINSZ, struct.pack("4H", 50, 160, 0, 0))
    with tempfile.TemporaryDirectory() as folder:
        copy = shutil.copytree(corpus, f"{folder}/corpus", copy_function=shutil.copyfile)
        os.chmod(copy, 0o755)
        began = time.perf_counter()
        child = subprocess.Popen([program, copy, *flags], stdin=device, stdout=device, start_new_session=True)
        try:
            read_frame(terminal)
            print(f"first screen: {time.perf_counter() - began:.2f} s")
            os.write(terminal, b"Qlongest\r")
            # Frames of progress would be mistaken for answers, so all parsing ends first.
            await_quiet(terminal, 1.0)
            for name, keys in KEYS.items():
                times = []
                for key in keys:
                    if key == "x":
                        press(terminal, "\x1b[H")
                        await_quiet(terminal, 0.25)
                    times.append(press(terminal, key))
                    await_quiet(terminal, 0.03 if key in (UP, DOWN, "\t") else 0.25)
                print(f"{name}: median {statistics.median(times):.1f} ms, slowest {max(times):.1f} ms")
        finally:
            child.kill()
            child.wait()


if __name__ == "__main__":
    main()
