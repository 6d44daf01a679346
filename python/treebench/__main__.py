"""The `treebench` program."""

import signal
import sys

from . import _native


def main() -> None:
    # Python would note Ctrl-C and wait for the program to end.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    sys.exit(_native.run(["treebench", *sys.argv[1:]]))


if __name__ == "__main__":
    main()
