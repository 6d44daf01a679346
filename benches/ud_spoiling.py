"""Ways to damage CoNLL-U: for the validator one sentence, and for the scorer a parser's whole output."""

import random
import unicodedata
from collections.abc import Callable

ID, FORM, LEMMA, UPOS, XPOS, FEATS, HEAD, DEPREL, DEPS, MISC = range(10)
# Each line is the list of its columns, so a comment has one.
Sentence = list[list[str]]

TAGS = [
    "ADJ", "ADP", "ADV", "AUX", "CCONJ", "DET", "INTJ", "NOUN", "NUM", "PART", "PRON", "PROPN", "PUNCT", "SCONJ",
    "SYM", "VERB", "X",
]
RELATIONS = [
    "acl", "advcl", "advmod", "amod", "appos", "aux", "case", "cc", "ccomp", "clf", "compound", "conj", "cop",
    "csubj", "dep", "det", "discourse", "expl", "fixed", "flat", "flat:foreign", "goeswith", "iobj", "mark", "nmod",
    "nsubj", "nsubj:outer", "nummod", "obj", "obl", "orphan", "punct", "root",
]
BAD_VALUES = {
    ID: ["0", "1", "3", "07", "x", "1-2", "2-1", "2-3", "1-99", "1.1", "2.2", "0.1", "1 ", "2a"],
    FORM: ["", "zzz", " a", "a ", "a  b", "a b", "e\u0301", "\ufffd"],
    LEMMA: ["", "_", " a", "a ", "a\u00a0 b"],
    UPOS: ["", "_", "NN", "noun", "X Y"],
    XPOS: ["", "a b"],
    FEATS: [
        "_", "case=Nom", "Case", "Case=nom", "Number=Sing|Case=Nom", "Case=Acc|Case=Nom", "Case=Nom,Acc",
        "Case=Acc,Acc", "Typo=Yes", "Number[psor]=Sing", "Number[Psor]=Sing", "ExtPos=ADV", "VerbForm=Fin",
        "Polarity=Neg", "Poss=Yes", "Foreign=Yes",
    ],
    HEAD: ["_", "0", "1", "2", "999", "-1", "01", "1.1", ""],
    DEPREL: ["_", "subject", "Nsubj", "obl:a:b", "obl:", "obl:arg", ""],
    DEPS: [
        "_", "nsubj", "0:root", "0:dep", "1:root", "99:dep", "x:dep", "1.9:dep", "2:dep|1:dep", "1:dep|1:dep",
        "1:obj|1:dep", "1:Dep", "1:thing", "1:ref", "1:obl:à_côté:gen", "1:obl:a:b:c:d", "1:orphan", "2:orphan",
    ],
    MISC: [
        "_", "SpaceAfter=No", "SpaceAfter=Yes", "NoSpaceAfter=Yes", "spaceafter=No", "Gloss=a|Gloss=b", "a||b", "=x",
        "Subject=Outer", "Gloss= a", "",
    ],
}
COMMENTS = [
    *("# sent_id = twin", "# sent_id = a b", "# sent_id = a/b/c", "#sent_id=x", "# text = Other", "# text ="),
    *("# newpar", "# newdoc", "# newpar id = p", "# parallel_id = a/1", "# parallel_id = A", "# note"),
    *("# parallel_id = a/1/alt1", "# parallel_id = a/1/alt2", "# parallel_id = a/1/part2"),
]


def read(text: str) -> list[Sentence]:
    return [[line.split("\t") for line in block.split("\n")] for block in text.strip("\n").split("\n\n")]


def write(sentences: list[Sentence]) -> str:
    return "".join("".join("\t".join(row) + "\n" for row in sentence) + "\n" for sentence in sentences)


def words(sentence: Sentence) -> Sentence:
    return [row for row in sentence if row[ID].isdigit()]


def bad_value(sentence: Sentence, dice: random.Random) -> None:
    rows = [row for row in sentence if len(row) == 10]
    unusual = [row for row in rows if not row[ID].isdigit()]
    column = dice.randrange(10)
    dice.choice(unusual if unusual and dice.random() < 0.5 else rows)[column] = dice.choice(BAD_VALUES[column])


def other_analysis(sentence: Sentence, dice: random.Random) -> None:
    """Well-formed changes, which mostly break the guidelines."""
    for _ in range(dice.randint(1, 4)):
        word = dice.choice(words(sentence))
        column, values = dice.choice([(UPOS, TAGS), (DEPREL, RELATIONS), (HEAD, [row[ID] for row in words(sentence)])])
        word[column] = dice.choice(values)


def other_lines(sentence: Sentence, dice: random.Random) -> None:
    at = dice.randrange(len(sentence))
    match dice.randrange(7):
        case 0:
            del sentence[at]
        case 1:
            sentence.insert(at, list(sentence[at]))
        case 2:
            sentence[at - 1], sentence[at] = sentence[at], sentence[at - 1]
        case 3:
            sentence.insert(at, [dice.choice(["", " ", "stray", "# late"])])
        case 4:
            sentence[at] = sentence[at][:9] if dice.random() < 0.5 else [*sentence[at], "_"]
        case 5:
            sentence[at] = [unicodedata.normalize("NFD", column) for column in sentence[at]]
        case _:
            sentence[at][-1] += dice.choice([" ", "!", "\r"])


def other_comments(sentence: Sentence, dice: random.Random) -> None:
    comment = dice.choice(COMMENTS)
    if dice.random() < 0.6:
        sentence[:] = [row for row in sentence if not row[0].startswith(comment[:6])]
    sentence[:0] = [[comment]] * dice.choice([1, 1, 1, 2])


def added_row(sentence: Sentence, dice: random.Random) -> None:
    word = dice.choice(words(sentence))
    at, number = sentence.index(word), int(word[ID])
    if dice.random() < 0.5:
        sentence.insert(at, [f"{number}-{number + dice.randint(-1, 2)}", word[FORM], *"_" * 8])
    else:
        deps, misc = dice.choice(["_", "1:dep", "1:orphan"]), dice.choice(["_", "SpaceAfter=No"])
        sentence.insert(at + dice.choice([0, 1, 1]), [f"{number}.1", "gap", *"_" * 6, deps, misc])


SPOILERS: list[Callable[[Sentence, random.Random], None]] = [
    *[bad_value] * 4,
    *[other_analysis] * 3,
    other_lines,
    other_comments,
    added_row,
]


# A token's form, and the rows of its words.
Token = tuple[str, Sentence]


def misparsed(gold: list[Sentence], dice: random.Random, rate: float) -> list[Sentence]:
    """The same characters, with other tokens, words, sentences, tags and trees, each at about this rate."""
    sentences: list[list[Token]] = [[]]
    for number, sentence in enumerate(gold):
        # Until the new sentences are numbered, an id also names its old sentence.
        old = words(sentence)
        rows = [[f"{number}:{row[ID]}", *row[FORM:HEAD], f"{number}:{row[HEAD]}", row[DEPREL]] for row in old]
        last = 0
        for line in sentence:
            first, _, end = line[ID].partition("-")
            if first.isdigit() and int(first) > last:
                last = int(end or first)
                add_token(sentences[-1], (line[FORM].replace(" ", ""), rows[int(first) - 1 : last]), dice, rate)
                if dice.random() < rate / 8:
                    sentences.append([])
        if dice.random() > rate:
            sentences.append([])
    return [numbered(tokens, dice, rate) for tokens in sentences if tokens]


def add_token(tokens: list[Token], token: Token, dice: random.Random, rate: float) -> None:
    form, rows = token
    cut = dice.randint(1, max(1, len(form) - 1))
    halves = [[rows[0][ID], half, *rows[0][LEMMA:]] for half in (form[:cut], form[cut:]) if half]
    match dice.randrange(5) if dice.random() < rate else None:
        case 0:
            tokens.append((form, rows[:1]))
        case 1:
            tokens.extend((half[FORM], [half]) for half in halves)
        case 2:
            tokens.append((form, halves))
        case 3 | 4 as kind if tokens:
            before, its_rows = tokens.pop()
            tokens.append((before + form, its_rows + rows if kind == 3 else rows[:1]))
        case _:
            tokens.append(token)


def numbered(tokens: list[Token], dice: random.Random, rate: float) -> Sentence:
    """A sentence with a tree, which keeps the old heads wherever it can."""
    rows = [row for _, own in tokens for row in own]
    numbers = {row[ID]: number for number, row in enumerate(rows, 1)}
    root = next((number for number, row in enumerate(rows, 1) if row[HEAD] not in numbers), 1)
    heads = [0] + [0 if number == root else root for number in range(1, len(rows) + 1)]
    for number, row in enumerate(rows, 1):
        head = above = dice.randint(1, len(rows)) if dice.random() < rate else numbers.get(row[HEAD], root)
        while above not in (0, number):
            above = heads[above]
        if above == 0:
            heads[number] = head
    lines: Sentence = []
    number = 0
    for form, own in tokens:
        if len(own) > 1:
            lines.append([f"{number + 1}-{number + len(own)}", form, *"_" * 8])
        for row in own:
            number += 1
            line = [str(number), row[FORM] if len(own) > 1 else form, *row[LEMMA:HEAD], str(heads[number]), row[DEPREL]]
            for column in (LEMMA, UPOS, XPOS, FEATS, DEPREL):
                if dice.random() < rate:
                    line[column] = dice.choice(rows)[column]
            lines.append([*line, "_", "_"])
    return lines
