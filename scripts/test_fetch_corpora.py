"""Runs fetch_corpora.py on small local repositories: python3 -m unittest discover scripts"""

import io
import subprocess
import sys
import tempfile
import unittest
import zipfile
from pathlib import Path

TREE = "( (NP (NN fog)))\n"


class Splits(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def fetch(self, name, source, files, branch="main"):
        """The files that the script makes of a repository, by their paths."""
        repository = self.folder / "host" / source
        for path, text in files.items():
            (repository / path).parent.mkdir(parents=True, exist_ok=True)
            (repository / path).write_bytes(text if isinstance(text, bytes) else text.encode())
        for command in [["init", "-b", branch], ["add", "."], ["commit", "-m", "Add"]]:
            git = ["git", "-C", repository, "-c", "user.name=test", "-c", "user.email=test@example.org"]
            subprocess.run([*git, *command], check=True, capture_output=True)
        script, host = Path(__file__).with_name("fetch_corpora.py"), (self.folder / "host").as_uri()
        command = [sys.executable, script, self.folder / "out", name, "--host", host]
        self.result = subprocess.run(command, capture_output=True, text=True, check=False)
        made = self.folder / "out" / name
        return {path.relative_to(made).as_posix(): path.read_text() for path in made.rglob("*") if path.is_file()}

    def test_craft_follows_its_lists_and_a_changed_size_is_reported(self):
        files = {f"structural-annotation/treebank/penn/{number}.tree": TREE * number for number in [1, 2, 3]}
        lists = {f"articles/ids/craft-ids-{part}.txt": ids for part, ids in [("train", "2\n"), ("dev", "1\n")]}
        made = self.fetch("craft", "UCDenver-ccp/CRAFT", files | lists)
        self.assertEqual(made, {"train/2.tree": TREE * 2, "dev/1.tree": TREE})
        self.assertIn("craft/train has 2 sentences, and our figures are from 18951", self.result.stderr)

    def test_a_changed_layout_is_an_error_and_writes_nothing(self):
        self.assertEqual(self.fetch("craft", "UCDenver-ccp/CRAFT", {"README": "moved"}), {})
        self.assertEqual(self.result.returncode, 2)
        self.assertIn("has no penn/*.tree", self.result.stderr)

    def test_masc_goes_by_place_and_trains_on_large_files(self):
        files = {f"a/MASC2and3/genre/{number:02}.mrg": TREE for number in range(1, 17)}
        files |= {"a/MASC2and3/genre/11.mrg": TREE * 9000, "a/MASC2and3/wsj_1.mrg": TREE}
        made = self.fetch("masc2", "oanc/masc", files, branch="import/raw")
        training = [f"train/{number:02}.mrg" for number in range(1, 17) if number not in [3, 7, 15]]
        self.assertEqual(sorted(made), ["dev/03.mrg", *training])

    def test_mctb_keeps_the_first_half(self):
        domains = ["dialogue", "forum", "law", "literature", "review"]
        files = {f"MCTB/{domain}.txt": TREE * 500 + "( (NP (NN test)))\n" * 500 for domain in domains}
        made = self.fetch("mctb", "RingoS/multi-domain-parsing-analysis", files)
        self.assertEqual(made, {f"dev/{domain}.mrg": TREE * 500 for domain in domains})
        self.assertNotIn("warning", self.result.stderr)

    def test_gum_keeps_the_open_genres(self):
        files = {f"dep/GUM_{genre}_a.conllu": f"{genre}\n" for genre in ["news", "bio", "reddit"]}
        made = self.fetch("ud/english-gum", "amir-zeldes/gum", files)
        self.assertEqual(made, {"train.conllu": "bio\nnews\n"})

    def test_kwdlc_keeps_every_sixth_document_of_training(self):
        files = {f"knp/w/w-{number}.knp": f"{number}\n" for number in range(9)}
        files["id/split_for_pas/train.id"] = "".join(f"w-{number}\n" for number in range(1, 9))
        self.assertEqual(self.fetch("kwdlc", "ku-nlp/KWDLC", files), {"dev.knp": "1\n7\n"})

    def test_ud_has_no_test_part(self):
        files = {f"wo_wtb-ud-{part}.conllu": part for part in ["train", "dev", "test"]}
        made = self.fetch("ud/wolof", "UniversalDependencies/UD_Wolof-WTB", files)
        self.assertEqual(made, {"train.conllu": "train", "dev.conllu": "dev"})

    def test_brown_goes_by_tens(self):
        packed = io.BytesIO()
        with zipfile.ZipFile(packed, "w") as archive:
            for name in ["README", *(f"ca{number:02}" for number in range(1, 12))]:
                archive.writestr(f"brown/{name}", name)
        made = self.fetch("brown", "nltk/nltk_data", {"packages/corpora/brown.zip": packed.getvalue()})
        self.assertEqual((made["dev/ca05"], "train/ca10" in made, len(made)), ("ca05", False, 10))

    def test_streusle_joins_expressions_and_drops_those_with_gaps(self):
        def sentence(*words):
            row = "1\t{}" + "\t_" * 9 + "\t{}\t_\t{}" + "\t_" * 4 + "\t{}\n"
            return "# text\n" + "".join(row.format(*word.split()) for word in words) + "\n"

        whole = sentence("Set V v.motion B-V", "sail _ _ I_", "now ADV _ O-ADV")
        gapped = sentence("Let V v.motion B-V", "it PRON _ o-PRON", "go _ _ I_")
        files = {f"{part}/streusle.ud_{part}.conllulex": whole + gapped for part in ["train", "dev"]}
        made = self.fetch("streusle", "nert-nlp/streusle", files, branch="v4.5")
        self.assertEqual(made["dev.tagged"], "Set_sail/V:motion now/ADV\n")
