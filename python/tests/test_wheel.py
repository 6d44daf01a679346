"""Tests of the installed wheel. They need pytest, nltk and conllu."""

import subprocess
import sys

import conllu
import nltk
import pytest
import treebench

TREES = "( (S (NP-SBJ (NN Fog)) (VP (VBD lifted))))\n( (S (NP (NN Rain)\n( (NP (NNS Seals)))\n"
WORDS = "# sent_id = a\n1\tFog\tfog\tNOUN\t_\t_\t2\tnsubj\t_\t_\n2\tlifted\tlift\tVERB\t_\t_\t0\troot\t_\t_\n\n"


def program(*arguments, text=""):
    command = [sys.executable, "-m", "treebench", *map(str, arguments)]
    return subprocess.run(command, input=text, capture_output=True, encoding="utf-8", check=False)


def test_nltk_reads_a_parse_which_is_the_programs_own():
    model = treebench.Model("english")
    parse = model.parse("She saw the boat (again).")
    assert nltk.Tree.fromstring(parse.to_brackets()).pos()[:2] == [("She", "PRP"), ("saw", "VBD")]
    assert program("parse", text="She saw the boat (again).\n").stdout == f"{parse}\n"
    first, second = model.best_parses(["She", "saw", "it"], 2, bare=True)
    assert first.log_probability >= second.log_probability and "SBJ" not in str(first)


def test_conllu_reads_a_parse():
    parse = treebench.Model("english-ud").parse("We don't sail.")
    [sentence] = conllu.parse(parse.to_conllu())
    assert sentence.to_tree().token["form"] == "sail"
    assert [token["form"] for token in sentence][1:4] == ["don't", "do", "n't"]
    with pytest.raises(treebench.Error, match="no phrase tree"):
        parse.to_brackets()


def test_decisions_have_their_evidence():
    model = treebench.Model("english-tree")
    decision = model.explain(model.parse("She saw the boat."))[0]
    assert decision.choices[decision.chosen] == decision.probability
    assert decision.evidence["steps"][0]["question"]


def test_a_treebank_is_read_with_its_corrections_and_searched(tmp_path):
    path = tmp_path / "harbour.mrg"
    path.write_text(TREES)
    assert program("rewrite", "NNS=n", "relabel n NOUN", path, "--apply").returncode == 0
    with pytest.warns(UserWarning, match="harbour.mrg:2"):
        corrected, original = treebench.read(tmp_path), treebench.read(path, original=True)
    assert [(own.line, own.tags) for own in corrected] == [(1, ["NN", "VBD"]), (3, ["NOUN"])]
    assert original[1].tags == ["NNS"]
    [match] = treebench.search("@NP < NN=noun", corrected)
    assert (match.text, match.named) == ("(NP-SBJ (NN Fog))", {"noun": "(NN Fog)"})


def test_dependencies_keep_their_comments(tmp_path):
    (tmp_path / "a.conllu").write_text(WORDS)
    sentences = treebench.read(tmp_path / "a.conllu")
    assert sentences[0].to_conllu() == WORDS
    assert [match.text for match in treebench.search("{} >nsubj {}", sentences)] == ["lifted"]
    with pytest.raises(treebench.Error, match="phrase trees"):
        list(treebench.search("NP", sentences))


def test_bad_input_is_an_error_with_its_cause():
    for call, cause in [
        (lambda: treebench.Model("no-such-model"), "no-such-model"),
        (lambda: treebench.read("no-such-file"), "no-such-file"),
        (lambda: treebench.search("NP < <", []), "expected"),
        (lambda: treebench.Model("english-tree").parse(" "), "no words"),
    ]:
        with pytest.raises(treebench.Error, match=cause):
            call()
    misspelt = program("prase")
    assert misspelt.returncode == 2 and "treebench parse" in misspelt.stderr
