"""Parse sentences, explain the parses, and read and search treebanks.

>>> parse = Model("english").parse("The fog lifted.")
>>> parse.words
['The', 'fog', 'lifted', '.']
"""

import json
import warnings
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import Any

from . import _native
from ._native import Error

__all__ = ["Decision", "Error", "Match", "Model", "Sentence", "read", "search"]
__version__: str = _native.VERSION


@dataclass(frozen=True, repr=False)
class Sentence:
    """A sentence with its analysis. It prints as Penn brackets, CoNLL-U, KNP or `word/TAG`."""

    _analysis: _native.Analysis
    log_probability: float | None = None
    """The natural logarithm of a parse's probability."""
    path: Path | None = None
    """The file that it was read from."""
    line: int | None = None
    """The line on which it begins there."""

    @property
    def words(self) -> list[str]:
        """The words, without empty nodes."""
        return self._analysis.words()

    @property
    def tags(self) -> list[str] | None:
        """The part of speech of each word, if all have one."""
        return self._analysis.tags()

    def to_brackets(self) -> str:
        """The phrase tree on one line, as `nltk.Tree.fromstring` reads it."""
        brackets = self._analysis.brackets()
        if brackets is None:
            raise Error("this sentence has no phrase tree; try to_conllu()")
        return brackets

    def to_conllu(self) -> str:
        """The sentence as `conllu.parse` reads it. A phrase tree gets its heads from a table."""
        return self._analysis.conllu()

    def __str__(self) -> str:
        return str(self._analysis)

    def __repr__(self) -> str:
        return f"<Sentence {' '.join(self.words)!r}>"


@dataclass(frozen=True)
class Decision:
    """One choice of a model, and why it made it."""

    title: str
    """What was being decided."""
    chosen: str
    probability: float
    choices: dict[str, float]
    """The probability of each possible choice."""
    evidence: dict[str, Any] = field(repr=False)
    """The path through a single tree, or each fact's share, as in `treebench explain --json`."""


@dataclass(frozen=True)
class Match:
    """A place where a pattern matched."""

    sentence: Sentence
    text: str
    """The brackets of the node, or the word, at which the pattern begins."""
    named: dict[str, str]
    """The same for each node that the pattern names."""


class Model:
    """A model file, or a bundled or installed model by its name. Threads may share one."""

    def __init__(self, name: str | PathLike[str] = "english") -> None:
        self._model = _native.Model(name)

    @property
    def name(self) -> str:
        return self._model.name()

    def parse(
        self, sentence: str | Sequence[str] | Sentence, *, bare: bool = False, gold_tags: bool = False
    ) -> Sentence:
        """The best parse of one sentence, which is given as raw text, as its tokens, or from a treebank.

        `bare` leaves out empty nodes and function tags, and `gold_tags` keeps a treebank's own tags.
        """
        parses = self.best_parses(sentence, 1, bare=bare, gold_tags=gold_tags)
        if not parses:
            raise Error("the sentence has no words")
        return parses[0]

    def best_parses(
        self, sentence: str | Sequence[str] | Sentence, count: int, *, bare: bool = False, gold_tags: bool = False
    ) -> list[Sentence]:
        """Up to `count` parses, best first. A sentence with no words has none."""
        if isinstance(sentence, Sentence):
            given = sentence._analysis
        elif isinstance(sentence, str):
            given = self._model.tokenize(sentence)
        elif all(word and word == word.strip() for word in sentence):
            given = _native.Analysis(sentence)
        else:
            raise Error("a token cannot be empty, or begin or end with a space")
        parses = self._model.parse(given, count, bare, gold_tags) if given.words() else []
        return [Sentence(analysis, log_probability) for analysis, log_probability in parses]

    def explain(self, sentence: Sentence) -> list[Decision]:
        """The decisions that lead to an analysis, whether the model made it or a treebank has it."""
        return [
            Decision(
                title,
                explanation["chosen"]["name"],
                explanation["chosen"]["probability"],
                {choice["name"]: choice["probability"] for choice in explanation["choices"]},
                explanation["evidence"],
            )
            for title, explanation in json.loads(self._model.explain(sentence._analysis))
        ]

    def __repr__(self) -> str:
        return f"Model({self.name!r})"


def read(*paths: str | PathLike[str], original: bool = False) -> list[Sentence]:
    """The sentences of some files and folders, with the workbench's corrections unless `original` is set.

    A malformed sentence is left out, with a warning that gives its file and line.
    """
    found, messages = _native.read(paths, original)
    for message in messages:
        warnings.warn(message, stacklevel=2)
    return [Sentence(analysis, path=path, line=line) for analysis, (path, line) in found]


def search(pattern: str, sentences: Iterable[Sentence]) -> Iterator[Match]:
    """The matches of a Tregex pattern in phrase trees, or of Semgrex or Grew in dependencies."""
    compiled = _native.Pattern(pattern)
    return (
        Match(sentence, text, dict(named))
        for sentence in sentences
        for text, named in compiled.matches(sentence._analysis)
    )
