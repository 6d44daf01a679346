#!/usr/bin/env python3
"""Fetches the public corpora with git, and makes the splits that docs/benchmarks.md describes.

    scripts/fetch_corpora.py $CORPORA              # all of them
    scripts/fetch_corpora.py $CORPORA craft wac    # only these

No test part is written. Each corpus keeps its own licence, and some allow no commercial use.
"""

import argparse
import re
import shutil
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path

# The files to write, by their paths below the corpus's folder.
Files = dict[str, bytes]

GUM_GENRES = ["academic", "bio", "court", "interview", "news", "voyage"]
MCTB_DOMAINS = ["dialogue", "forum", "law", "literature", "review"]
# A larger file of MASC would be most of a part, and so always goes to training.
MASC_LARGEST = 100_000


class Missing(Exception):
    """A repository is not laid out as it was when the splits were made."""


def find(folder: Path, pattern: str) -> list[Path]:
    """The files that fit a pattern at any depth, in the order of their names."""
    found = (path for path in folder.rglob(pattern) if path.is_file() and ".git" not in path.parts)
    paths = sorted(found, key=lambda path: (path.name, path))
    if not paths:
        raise Missing(f"the repository has no {pattern}")
    return paths


def joined(paths: Iterable[Path]) -> bytes:
    return b"".join(path.read_bytes() for path in paths)


def listed(repository: Path, names: str, files: str) -> list[Path]:
    """The files whose names stand in a list of ids, in the list's order."""
    by_name = {path.stem: path for path in find(repository, files)}
    ids = find(repository, names)[0].read_text(encoding="utf-8").split()
    if lacking := [name for name in ids if name not in by_name]:
        raise Missing(f"{names} lists {lacking[0]}, which has no file")
    return [by_name[name] for name in ids]


def craft(repository: Path) -> Files:
    return {
        f"{part}/{path.name}": path.read_bytes()
        for part in ["train", "dev"]
        for path in listed(repository, f"craft-ids-{part}.txt", "penn/*.tree")
    }


def masc(pattern: str, period: int) -> Callable[[Path], Files]:
    def split(repository: Path) -> Files:
        files = {}
        paths = [path for path in find(repository, pattern) if not path.name.startswith("wsj_")]
        for index, path in enumerate(paths):
            place = index % period + 1 if path.stat().st_size < MASC_LARGEST else 0
            if place != 7:
                files[f"{'dev' if place == 3 else 'train'}/{path.name}"] = path.read_bytes()
        return files

    return split


def mctb(repository: Path) -> Files:
    def trees(domain: str) -> list[bytes]:
        texts = (path.read_bytes().splitlines(keepends=True) for path in find(repository, f"*{domain}*"))
        gold = next((lines for lines in texts if len(lines) == 1000 and lines[0].startswith(b"(")), None)
        if gold is None:
            raise Missing(f"the repository has no file of 1,000 trees for {domain}")
        return gold

    return {f"dev/{domain}.mrg": b"".join(trees(domain)[:500]) for domain in MCTB_DOMAINS}


def gum(repository: Path, folder: str, extension: str) -> list[Path]:
    paths = find(repository, f"{folder}/GUM_*.{extension}")
    return [path for path in paths if path.parent.parent == repository and path.name.split("_")[1] in GUM_GENRES]


def gum_trees(repository: Path) -> Files:
    return {path.name: path.read_bytes() for path in gum(repository, "const", "ptb")}


def gum_dependencies(repository: Path) -> Files:
    return {"train.conllu": joined(gum(repository, "dep", "conllu"))}


def wac(repository: Path) -> Files:
    return {f"{part}.knp": joined(listed(repository, f"id/{part}.id", "*.knp")) for part in ["train", "dev"]}


def kwdlc(repository: Path) -> Files:
    return {"dev.knp": joined(sorted(listed(repository, "split_for_pas/train.id", "*.knp"))[::6])}


def ud(repository: Path) -> Files:
    return {f"{part}.conllu": joined(find(repository, f"*-ud-{part}.conllu")[:1]) for part in ["train", "dev"]}


def streusle_line(sentence: str) -> str:
    """A sentence as `word/CATEGORY:sense`, with `_` inside an expression. One with a gap gives nothing."""
    rows = [line.split("\t") for line in sentence.splitlines() if line.split("\t")[0].isdigit()]
    if any(row[18].startswith(("o", "b", "i")) for row in rows):
        return ""
    tokens: list[list[str]] = []
    for row in rows:
        if row[18].startswith("I_"):
            tokens[-1][0] += f"_{row[1]}"
        else:
            sense = row[13].partition(".")[2]
            tokens.append([row[1], f"{row[11]}:{sense}" if sense else row[11]])
    return " ".join("/".join(token) for token in tokens) + "\n" if tokens else ""


def streusle(repository: Path) -> Files:
    def lines(part: str) -> bytes:
        text = find(repository, f"streusle.ud_{part}.conllulex")[0].read_text(encoding="utf-8")
        return "".join(map(streusle_line, text.split("\n\n"))).encode()

    return {f"{part}.tagged": lines(part) for part in ["train", "dev"]}


def brown(repository: Path) -> Files:
    with zipfile.ZipFile(find(repository, "corpora/brown.zip")[0]) as archive:
        names = sorted(name for name in archive.namelist() if re.fullmatch(r"brown/c[a-r]\d\d", name))
        return {
            f"{'dev' if place % 10 == 5 else 'train'}/{Path(name).name}": archive.read(name)
            for place, name in enumerate(names, 1)
            if place % 10 != 0
        }


@dataclass
class Corpus:
    source: str
    split: Callable[[Path], Files]
    # The sentences of each part that our figures are from. The Brown corpus's are not counted.
    sizes: dict[str, int]
    ref: str | None = None
    # Only these paths are checked out of a very large repository.
    only: str | None = None


def ud_corpus(name: str, train: int, dev: int) -> Corpus:
    return Corpus(f"UniversalDependencies/UD_{name}", ud, {"train": train, "dev": dev})


CORPORA = {
    "craft": Corpus("UCDenver-ccp/CRAFT", craft, {"train": 18951, "dev": 2780}),
    "masc": Corpus("oanc/masc", masc("1/ptb/*.mrg", 7), {"train": 4782, "dev": 309}),
    "masc2": Corpus("oanc/masc", masc("MASC2and3/**/*.mrg", 8), {"train": 26684, "dev": 1692}, ref="import/raw"),
    "mctb": Corpus("RingoS/multi-domain-parsing-analysis", mctb, {"dev": 2500}),
    "gum-silver": Corpus("amir-zeldes/gum", gum_trees, {"": 4636}, only="/const/"),
    "ud/english-gum": Corpus("amir-zeldes/gum", gum_dependencies, {"train": 4636}, only="/dep/"),
    "wac": Corpus("ku-nlp/WikipediaAnnotatedCorpus", wac, {"train": 14684, "dev": 443}),
    "kwdlc": Corpus("ku-nlp/KWDLC", kwdlc, {"dev": 2311}),
    "ewt": ud_corpus("English-EWT", 12544, 2001),
    "ud/french": ud_corpus("French-Sequoia", 2231, 412),
    "ud/turkish": ud_corpus("Turkish-IMST", 3435, 1100),
    "ud/wolof": ud_corpus("Wolof-WTB", 1188, 449),
    "streusle": Corpus("nert-nlp/streusle", streusle, {"train": 2426, "dev": 528}, ref="v4.5"),
    "brown": Corpus("nltk/nltk_data", brown, {}, only="/packages/corpora/brown.zip"),
}


def count_sentences(name: str, text: bytes) -> int:
    if name.endswith(".conllu"):
        return len(re.findall(rb"(?m)^1\t", text))
    if name.endswith(".knp"):
        return len(re.findall(rb"(?m)^EOS", text))
    if name.endswith(".tagged"):
        return text.count(b"\n")
    # Some files have a stray `)` between trees.
    depth = trees = 0
    for bracket in re.findall(rb"[()]", text):
        trees += depth == 0 and bracket == b"("
        depth = depth + 1 if bracket == b"(" else max(depth - 1, 0)
    return trees


def clone(corpus: Corpus, host: str, folder: Path) -> None:
    def git(*arguments: str) -> None:
        subprocess.run(["git", "-c", "core.autocrlf=false", "-c", "advice.detachedHead=false", *arguments], check=True)

    options = ["--branch", corpus.ref] if corpus.ref else []
    options += ["--filter=blob:none", "--sparse"] if corpus.only else []
    git("clone", "--quiet", "--depth", "1", *options, f"{host}/{corpus.source}", str(folder))
    if corpus.only:
        git("-C", str(folder), "sparse-checkout", "set", "--no-cone", corpus.only)


def fetch(name: str, host: str, folder: Path) -> None:
    corpus = CORPORA[name]
    with tempfile.TemporaryDirectory() as scratch:
        clone(corpus, host, Path(scratch, "source"))
        files = corpus.split(Path(scratch, "source"))
        # The corpus appears whole or not at all.
        for path, text in files.items():
            Path(scratch, "split", path).parent.mkdir(parents=True, exist_ok=True)
            Path(scratch, "split", path).write_bytes(text)
        folder.parent.mkdir(parents=True, exist_ok=True)
        shutil.move(Path(scratch, "split"), folder)
    print(f"{name}: {len(files)} files")
    for part, size in corpus.sizes.items():
        count = sum(count_sentences(path, text) for path, text in files.items() if path.startswith(part))
        if count != size:
            print(f"warning: {name}/{part} has {count} sentences, and our figures are from {size}", file=sys.stderr)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"any of {', '.join(CORPORA)}")
    parser.add_argument("--host", default="https://github.com", help="where the repositories are")
    arguments = parser.parse_args()
    if unknown := [name for name in arguments.names if name not in CORPORA]:
        parser.error(f"no corpus is called {unknown[0]}; try {', '.join(CORPORA)}")
    status = 0
    for name in arguments.names or CORPORA:
        if (arguments.folder / name).exists():
            print(f"{name}: already there")
            continue
        try:
            fetch(name, arguments.host, arguments.folder / name)
        except (Missing, subprocess.CalledProcessError) as error:
            print(f"error: {name}: {error}", file=sys.stderr)
            status = 2
    return status


if __name__ == "__main__":
    sys.exit(main())
