#!/usr/bin/env python3
"""Times two builds of the program in turn on the same work, such as the first release and today's.

    benches/two_builds.py OLD NEW $CORPORA [--runs 3]

Each build parses with models that it trained itself. A time is the least of its runs.
"""

import argparse
import subprocess
import tempfile
import time
from pathlib import Path


def seconds(program: str, arguments: str) -> float:
    began = time.perf_counter()
    subprocess.run([program, *arguments.split()], check=True, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    return time.perf_counter() - began


def tasks(corpora: Path, folder: str) -> dict[str, str]:
    """In each command, `{}` stands for the build's number."""
    phrases, words, bunsetsu = (f"--model {folder}/{name}{{}}.model" for name in ("phrases", "words", "bunsetsu"))
    return {
        "train phrases": f"train {corpora}/masc/train --quick --output {folder}/phrases{{}}.model",
        "train single trees": f"train {corpora}/masc/train --recipe spatter --output {folder}/trees{{}}.model",
        "train words": f"train {corpora}/ud/wolof/train.conllu --quick --output {folder}/words{{}}.model",
        "train bunsetsu": f"train {corpora}/wac/train.knp --quick --output {folder}/bunsetsu{{}}.model",
        "load a model": f"parse {phrases} {folder}/short.txt",
        "parse phrases": f"eval {corpora}/craft/dev {phrases} --threads 1",
        "parse words": f"eval {corpora}/ud/wolof/train.conllu {words} --threads 1",
        "parse bunsetsu": f"eval {corpora}/wac/train.knp {bunsetsu} --threads 1",
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("programs", nargs=2)
    parser.add_argument("corpora", type=Path)
    parser.add_argument("--runs", type=int, default=3)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "short.txt").write_text("Fog lifted .\n")
        for name, command in tasks(arguments.corpora, folder).items():
            builds = list(enumerate(arguments.programs))
            runs = [[seconds(program, command.format(at)) for at, program in builds] for _ in range(arguments.runs)]
            old, new = (min(times) for times in zip(*runs, strict=True))
            print(f"{name}: {old:.3f} s, then {new:.3f} s; {new / old:.2f} times as long", flush=True)


if __name__ == "__main__":
    main()
