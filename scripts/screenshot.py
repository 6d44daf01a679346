#!/usr/bin/env python3
"""Runs the workbench in a terminal of its own, presses some keys, and saves the screen as a PNG.

    scripts/screenshot.py docs/compare.png --size 132x40 --keys "g 3 enter e" -- target/release/treebench

Needs pyte, Pillow, and the DejaVu Sans Mono and Noto Sans CJK fonts.
"""

import argparse
import fcntl
import os
import pty
import select
import struct
import subprocess
import tempfile
import termios
import time

import pyte
from PIL import Image, ImageDraw, ImageFont
from wcwidth import wcswidth

KEYS = {
    "enter": "\r", "esc": "\x1b", "tab": "\t", "space": " ",
    "up": "\x1b[A", "down": "\x1b[B", "right": "\x1b[C", "left": "\x1b[D",
}
FONT_SIZE = 20
CELL_WIDTH, CELL_HEIGHT, MARGIN = 12, 23, 12
QUIET_SECONDS = 0.6


def read_until_quiet(terminal: int, stream: pyte.ByteStream, patience: float) -> None:
    deadline = time.monotonic() + patience
    while time.monotonic() < deadline and select.select([terminal], [], [], QUIET_SECONDS)[0]:
        stream.feed(os.read(terminal, 1 << 16))


def capture(command: list[str], columns: int, rows: int, keys: list[str], patience: float) -> pyte.Screen:
    screen = pyte.Screen(columns, rows)
    stream = pyte.ByteStream(screen)
    terminal, device = pty.openpty()
    fcntl.ioctl(device, termios.TIOCSWINSZ, struct.pack("4H", rows, columns, 0, 0))
    # The sample's journal goes to a folder that is thrown away.
    with tempfile.TemporaryDirectory() as home:
        settings = {"TERM": "xterm-256color", "COLORTERM": "truecolor", "XDG_DATA_HOME": home, "XDG_CONFIG_HOME": home}
        program = subprocess.Popen(
            command, stdin=device, stdout=device, env=os.environ | settings, start_new_session=True
        )
        try:
            select.select([terminal], [], [], patience)
            read_until_quiet(terminal, stream, patience)
            for key in keys:
                os.write(terminal, KEYS.get(key, key).encode())
                read_until_quiet(terminal, stream, patience)
        finally:
            program.kill()
            program.wait()
    return screen


def colour(name: str, default: str) -> str:
    if name == "default":
        return default
    return f"#{name}" if all(digit in "0123456789abcdef" for digit in name) else name.removeprefix("bright")


def render(screen: pyte.Screen) -> Image.Image:
    styles = {(False, False): "", (True, False): "-Bold", (False, True): "-Oblique", (True, True): "-BoldOblique"}
    fonts = {style: ImageFont.truetype(f"DejaVuSansMono{name}.ttf", FONT_SIZE) for style, name in styles.items()}
    wide_font = ImageFont.truetype("NotoSansCJK-Regular.ttc", FONT_SIZE)
    size = (screen.columns * CELL_WIDTH + 2 * MARGIN, screen.lines * CELL_HEIGHT + 2 * MARGIN)
    image = Image.new("RGB", size, colour(screen.buffer[1][0].bg, "black"))
    draw = ImageDraw.Draw(image)
    for y in range(screen.lines):
        # From the right, so that a wide character is not painted over by the cell that it covers.
        for x in reversed(range(screen.columns)):
            cell = screen.buffer[y][x]
            ink, paper = colour(cell.fg, "lightgray"), colour(cell.bg, "black")
            if cell.reverse:
                ink, paper = paper, ink
            cells = max(wcswidth(cell.data), 1)
            left, top = MARGIN + x * CELL_WIDTH, MARGIN + y * CELL_HEIGHT
            right, baseline = left + cells * CELL_WIDTH - 1, top + FONT_SIZE - 2
            draw.rectangle((left, top, right, top + CELL_HEIGHT - 1), paper)
            font = wide_font if cells > 1 else fonts[cell.bold, cell.italics]
            draw.text((left, baseline), cell.data, ink, font, anchor="ls")
            if cell.underscore:
                draw.line((left, baseline + 3, right, baseline + 3), ink)
    return image


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("output")
    parser.add_argument("--size", default="160x50")
    parser.add_argument("--keys", default="", help="separated by spaces; a word that names no key is typed")
    parser.add_argument("--patience", type=float, default=10.0, help="the most seconds to wait after a key")
    parser.add_argument("command", nargs="+")
    arguments = parser.parse_intermixed_args()
    columns, rows = map(int, arguments.size.split("x"))
    screen = capture(arguments.command, columns, rows, arguments.keys.split(), arguments.patience)
    render(screen).save(arguments.output, optimize=True)


if __name__ == "__main__":
    main()
