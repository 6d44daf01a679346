use std::path::Path;

use super::GraphFormat;
use crate::formats::{Document, Format, ReadError, ReadOptions};
use crate::treebank::Annotation;
use crate::treebank::edit::{joined, split};

const NEGRA: &str = include_str!("../../../tests/fixtures/crossing/harbour.export");
const TIGER: &str = include_str!("../../../tests/fixtures/crossing/harbour.xml");
const DISCBRACKET: &str = include_str!("../../../tests/fixtures/crossing/harbour.dbr");

const FIRST: &str = "(VROOT (S (PP-MO-1 (APPRART-AC Im) (NN-NK Hafen)) \
    (VAFIN-HD hat) (PPER-SB sie) ($[-VROOT -LRB-) (ADJD-MO müde) ($[-VROOT -RRB-) \
    (VP-OC (PP (-NONE- *BRANCH*-1)) (VVPP-HD gewartet))) ($. .))";
const SECOND: &str = "(VROOT (CS (S-CJ (PPER-SB-1 Er) (VVFIN-HD kam)) (KON-CD und) \
    (S-CJ (PPER-SB (-NONE- *SECONDARY*-1)) (VVFIN-HD ging))))";

fn open(bytes: impl AsRef<[u8]>) -> Result<Document, ReadError> {
    Document::from_reader(Path::new("test"), bytes.as_ref(), ReadOptions::default())
}

fn trees(bytes: impl AsRef<[u8]>) -> Vec<String> {
    let document = open(&bytes).unwrap();
    assert!(document.faults().is_empty(), "{:?}", document.faults());
    assert_eq!(document.to_bytes(&[]).unwrap(), bytes.as_ref());
    document.annotations().map(ToString::to_string).collect()
}

fn with_first(text: &str, tree: &str) -> String {
    let tree = Format::Raised.read_sentence(tree).unwrap().unwrap();
    String::from_utf8(open(text).unwrap().to_bytes_with([(0, &tree)]).unwrap()).unwrap()
}

#[test]
fn the_three_formats_give_the_same_trees_however_they_are_saved() {
    assert_eq!(trees(NEGRA), [FIRST, SECOND]);
    assert_eq!(trees(TIGER), [FIRST, SECOND]);
    assert_eq!(trees(DISCBRACKET)[0], FIRST);
    for text in [NEGRA, TIGER, DISCBRACKET] {
        let latin = encoding_rs::WINDOWS_1252.encode(text).0.into_owned();
        let wide = format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
        let others = [
            text.replace('\n', "\r\n"),
            text.replace('\n', "\r"),
            format!("\u{feff}{}", text.trim_end()),
            text.replace("UTF-8", "ISO-8859-1"),
        ];
        for bytes in others.map(String::into_bytes).into_iter().chain([latin, wide]) {
            assert_eq!(trees(bytes), trees(text));
        }
    }
    assert_eq!(trees(NEGRA.replace('\t', "  ")), [FIRST, SECOND]);
}

#[test]
fn the_declared_encoding_of_xml_beats_a_guess() {
    let text = TIGER.replace("UTF-8", "ISO-8859-2").replace("\"kam\"", "\"šel\"");
    assert!(trees(encoding_rs::ISO_8859_2.encode(&text).0)[1].contains("šel"));
}

#[test]
fn a_new_label_changes_nothing_else() {
    let tree = FIRST.replace("ADJD-MO", "ADJD-PD").replace("(PP", "(AVP").replace("AVPER", "PPER");
    assert_eq!(
        with_first(NEGRA, &tree),
        NEGRA.replace("Pos\tMO", "Pos\tPD").replace("\tPP\t", "\tAVP\t")
    );
    assert_eq!(
        with_first(DISCBRACKET, &tree),
        DISCBRACKET.replace("D-MO", "D-PD").replace("(PP-", "(AVP-")
    );
    let tree = FIRST.replace("(PP-", "(AVP-").replace("(PP ", "(AVP ");
    let windows = TIGER.replace('\n', "\r\n");
    assert_eq!(with_first(&windows, &tree), windows.replace("\"PP\"", "\"AVP\""));
}

#[test]
fn a_new_structure_keeps_lemmas_and_reads_back() {
    let tree = FIRST.replace("(PPER-SB sie)", "(NP-SB (PPER-NK sie))").replace("PP-MO-1", "PP-MO");
    let tree = tree.replace("(PP (-NONE- *BRANCH*-1)) ", "");
    for text in [NEGRA, TIGER, DISCBRACKET] {
        assert_eq!(trees(with_first(text, &tree))[0], tree);
    }
    assert!(with_first(NEGRA, &tree).contains("müde\t\tmüde\tADJD\tPos\tMO\t503\t%% or PD\n"));
    let xml = with_first(TIGER, &tree);
    assert!(xml.contains("discontinuous=\"true\"") && xml.contains("<sem><frames /></sem>"));
    assert!(xml.contains("<nt id=\"s7_503\" cat=\"NP\">") && xml.contains("m&#252;de"));
}

#[test]
fn split_and_joined_sentences_keep_their_lemmas_and_get_free_ids() {
    for (text, id) in [(NEGRA, "#BOS 9 1 "), (TIGER, "<s id=\"s9\">")] {
        let document = open(text).unwrap();
        let all = Vec::from_iter(document.annotations());
        let parts = split(all[0], 3).unwrap();
        let bytes = document.to_bytes(&[(0, parts.iter().collect())]).unwrap();
        assert_eq!(trees(&bytes)[..2], parts.each_ref().map(Annotation::to_string));
        let written = String::from_utf8(bytes).unwrap();
        assert!(written.contains(id) && written.matches("warten").count() == 1);

        let whole = joined(all[0], all[1]).unwrap();
        let bytes = document.to_bytes(&[(0, vec![&whole]), (1, Vec::new())]).unwrap();
        assert_eq!(trees(&bytes), [whole.to_string()]);
        assert!(String::from_utf8(bytes).unwrap().contains("kommen"));
    }
}

#[test]
fn conversions_keep_edges_and_lemmas() {
    for (text, target) in [(NEGRA, GraphFormat::Tiger), (TIGER, GraphFormat::Negra)] {
        let (document, [opening, closing]) = (open(text).unwrap(), target.frame());
        let write = |(at, own)| document.write_as(at, own, Format::Graph(target)) + "\n";
        let body = String::from_iter(document.annotations().enumerate().map(write));
        assert_eq!(trees(format!("{opening}{body}{closing}")), [FIRST, SECOND]);
        assert!(body.contains("kommen") && body.contains("$(") && body.contains("Dat.Sg"));
    }
}

#[test]
fn labels_with_hyphens_and_brackets_come_back() {
    let text = "#BOS 1\nNew York\tN(eigen)\t--\t-\t500\n%%\t$(\t--\t1\t500\trefvc\t1\n\
        #500\tR-SIMPX\t--\tOA-MOD\t0\n#EOS 1\n";
    let tree = &trees(text)[0];
    assert_eq!(tree, "(VROOT (R‐SIMPX-OA-MOD (N❨eigen❩ New\u{a0}York) ($[-№1 %%)))");
    assert_eq!(with_first(text, &tree.replace("OA-", "ON-")), text.replace("OA-", "ON-"));
}

#[test]
fn a_malformed_sentence_is_named_and_harms_no_other() {
    for (text, old, new, line, cause) in [
        (NEGRA, "AC\t500", "AC\t600", 7, "no phrase #600"),
        (NEGRA, "AC\t500", "AC", 7, "is no row"),
        (NEGRA, "PP\t--\tMO\t501", "PP\t--\tMO\t500", 7, "each other's parents"),
        (NEGRA, "#EOS 7\n", "", 6, "lacks its `#EOS`"),
        (NEGRA, "#EOS 7\n", "#503\t--\tNP\t--\t--\t0\n#EOS 7\n", 19, "no word below it"),
        (TIGER, "idref=\"s7_2\"", "idref=\"s7_22\"", 22, "is no node"),
        (TIGER, "idref=\"s7_2\"", "idref=\"s7_8\"", 26, "two parents"),
        (TIGER, "word=\"Im\"", "word=\"I&m\"", 9, "well-formed"),
        (TIGER, "</sem>\n    </s>", "</sem>", 6, "never closed"),
        (DISCBRACKET, "1=Hafen", "0=Hafen", 1, "position 1 is due"),
        (DISCBRACKET, "1=Hafen", "Hafen", 1, "has no position"),
    ] {
        let document = open(text.replace(old, new)).unwrap();
        let [fault] = document.faults()[..] else { panic!("{new}: {:?}", document.faults()) };
        assert!(fault.line == line && fault.cause.contains(cause), "{new}: {fault}");
        assert_eq!(document.annotations().count(), 1);
    }
    let cut = open(&TIGER[..TIGER.find("<s id=\"s8").unwrap()]).unwrap();
    assert!(cut.faults()[0].cause.contains("cut short"));
}

#[test]
fn other_notations_are_refused_by_name() {
    for (text, name) in [
        (
            "(S (sn-SUJ (da0ms0 El el) (ncms000 barco barco)) (grup.verb (vmis3s0 llegó llegar)))",
            "AnCora",
        ),
        ("(\n (S\n  (sn (d La el) (n mar mar))\n  (Fp . .)))", "AnCora"),
        ("(STA+fcl (SUBJ+np (H+n Barcos)) (P+v-fin chegam) (.))", "Floresta"),
        (
            "SOURCE: x\nSTA:fcl\n=SUBJ:np\n==H:n('barco' M P)\tBarcos\n=P:v-fin('chegar')\tchegam",
            "Floresta",
        ),
        ("#1:1.[0] S(theme:NP(Head:Nab:船)|Head:VA11:到)#。(PERIODCATEGORY)", "Sinica"),
        ("NP(Head:Nab:船)", "Sinica"),
        ("<?xml version=\"1.0\"?>\n<text><p>Fog lifted.</p></text>", "XML"),
        ("<alpino_ds><node cat=\"top\"/></alpino_ds>", "Alpino"),
        ("<!DOCTYPE html>\n<html><p>Fog", "HTML"),
        ("<DOC>\nFog lifted.\nWe left.\nIt rained.\n</DOC>", "SGML"),
        ("{\"text\": \"Fog lifted.\"}", "JSON"),
        ("[\n  {\n    \"words\": []\n  }\n]", "JSON"),
        ("{\\rtf1\\ansi Fog}", "RTF"),
        ("ID=1 PARSER=GOLD\n(<T S 0 2> (<L NP N N Fog NP>) (<L S\\NP V V fell S\\NP>) )", "CCG"),
        ("# ::snt Fog lifted\n(l / lift-01\n  :ARG1 (f / fog))", "AMR"),
        ("[S [NP Fog] [VP lifted]]", "square brackets"),
        ("nsubj(lifted-2, Fog-1)\nroot(ROOT-0, lifted-2)", "Stanford"),
        ("Fog NN B-NP O\nlifted VBD B-VP O", "one word a line"),
        ("Fog\tNN\tfog\nlifted\tVBD\tlift", "one word a line"),
        ("\"<Fog>\"\n\t\"fog\" N SG @SUBJ", "Constraint Grammar"),
    ] {
        let message = open(text).err().map(|error| error.to_string()).unwrap_or_default();
        assert!(message.starts_with("test:") && message.contains(name), "{text}: {message}");
        assert_eq!(Document::from_text("test", text).sentences().len(), 0);
    }
    for text in [
        "<ann> did the fog lift?\n<bo> yes",
        "<3 the fog",
        "[Laughter] It lifted. [Applause]",
        "{sic} fog lifted",
        "(S (NP the tide) (VP turned twice))",
        "(S+VP (VB Go) (NP+NN home))",
        "(NP (SYM /) (CD 1=2) (NN fog))",
        "<DOC>\n<S ID=1>\n( (NP (NN fog)))\n</S>\n</DOC>",
    ] {
        assert!(open(text).is_ok_and(|own| own.format().graph().is_none()), "{text}");
    }
}
