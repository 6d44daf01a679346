//! Files as people really have them, read and written back.

use std::path::Path;

use encoding_rs::{EUC_JP, SHIFT_JIS, WINDOWS_1252};
use proptest::prelude::*;

use super::penn::Layout;
use super::*;
use crate::treebank::dependency::{Column, Head};
use crate::treebank::testing::{any_tree, corpus, seeded, tree};
use crate::treebank::{Annotation, DependencyGraph};

const KNP: &str = "# S-ID:s1\n* 2D\n+ 1D\n海 うみ 海 名詞 6 普通名詞 1 * 0 * 0 NIL\n\
    + 3D <rel type=\"ノ\" target=\"船\" sid=\"s1\" id=\"3\"/>\n風 かぜ 風 名詞 6 普通名詞 1 * 0 * 0 NIL\n\
    が が が 助詞 9 格助詞 1 * 0 * 0 NIL\n* 2D\n+ 3D\n* * * 特殊 1 記号 5 * 0 * 0 NIL\n\
    \u{3000} \u{3000} \u{3000} 特殊 1 空白 6 * 0 * 0 NIL\n# # # 特殊 1 記号 5 * 0 * 0 NIL\n\
    * -1D\n+ -1D\n船 ふね 船 名詞 6 普通名詞 1 * 0 * 0 \"代表表記:船/ふね 分野:海\"\nEOS\n";
const CONLLU: &str = "# sent_id = 1\n# text = It's # 5 000\n1-2\tIt's\t_\t_\t_\t_\t_\t_\t_\t_\n\
    1\tIt\tit\tPRON\tPRP\t_\t4\tnsubj\t4:nsubj\t_\n2\t's\tbe\tAUX\tVBZ\t_\t4\tcop\t4:cop\t_\n\
    3\t#\t#\tSYM\tNN\t_\t4\tdep\t4:dep\t_\n3.1\tis\tbe\tAUX\tVBZ\t_\t_\t_\t4:cop\t_\n\
    4\t5 000\t_\tNUM\tCD\t_\t0\troot\t0:root\tSpaceAfter=No\n\n";

fn open(bytes: impl AsRef<[u8]>) -> Document {
    Document::from_reader(Path::new("test"), bytes.as_ref(), ReadOptions::default()).unwrap()
}

/// Each sentence's words, `!` and the line of a fault, or nothing for a failed parse.
fn outline(text: impl AsRef<[u8]>) -> Vec<String> {
    let describe = |sentence: &Sentence| match (sentence.annotation(), sentence.fault()) {
        (Some(annotation), _) => annotation.words().join(" "),
        (_, fault) => fault.map_or(String::new(), |fault| format!("!{}", fault.line)),
    };
    open(text).sentences().iter().map(describe).collect()
}

fn with_first(document: &Document, annotation: Annotation) -> String {
    String::from_utf8(document.to_bytes(&[(0, vec![&annotation])]).unwrap()).unwrap()
}

fn edited(text: &str, edit: impl Fn(&DependencyGraph) -> DependencyGraph) -> String {
    let document = open(text);
    let graph = edit(document.annotations().next().unwrap().dependencies().unwrap());
    with_first(&document, Annotation::Dependencies(graph))
}

#[test]
fn formats_are_told_from_content() {
    for (text, name) in [
        ("*x* banner *x*\n\n((S (NN fog)))", "Penn brackets"),
        ("(NN fog)", "Penn brackets"),
        ("(S (NP the fog) lifted)", "Penn brackets"),
        ("(())\n(ROOT\n (NN fog))", "Penn brackets"),
        ("/* note */\n( (NP (N fog)) (ID a,1))", "CorpusSearch brackets"),
        ("( (CODE <heading>))\n( (IP-MAT (N fog)))", "CorpusSearch brackets"),
        ("( (CODE <speaker>))\n( (NP (NN fog)))", "Penn brackets"),
        ("(See above.) Fog lifted.\n(1) So did we.", "raw text"),
        ("(I think so)\n(see (Fig. 2))", "raw text"),
        ("(oración\n  (sn (d la) (n mar)))", "Penn brackets"),
        ("Oars and/or sails", "raw text"),
        ("\tFog/nn lifted/vbd", "tagged text"),
        ("and/or_CC fog_NN", "tagged text"),
        (KNP, "KNP"),
        ("* 0 -1D\n船 ふね * 名詞 普通名詞 * *\nEOS\n", "Kyoto"),
        ("* 0 -1D 0/0 0.0\n船\t名詞,一般,*,*,*,*,船,フネ,フネ\nEOS\n", "CaboCha"),
        (CONLLU, "CoNLL-U"),
    ] {
        assert_eq!(Format::detect(text).name(), name, "{text}");
        assert_eq!(open(text).faults(), [] as [&Fault; 0], "{text}");
    }
}

#[test]
fn a_bad_bracket_harms_one_tree() {
    assert_eq!(outline("( (S (A a)\n  (B b))\n( (C c))\n"), ["!1", "c"]);
    assert_eq!(outline("(S (A a) (B b)\n(S (C c))\n(S (D d)))"), ["!1", "c", "d"]);
    assert_eq!(outline("( (S (A a)))\n  (B b) (C c)))\n( (D d))"), ["!2", "d"]);
    assert_eq!(outline("( (S (A a) (B)))\n( (C c))"), ["!1", "c"]);
    assert_eq!(outline("(S\n(A a)\n(B b))\n\n(S\n(C c))"), ["a b", "c"]);
    let stray = open("( (A a))\n)\n( (B b)) ( (C c))");
    assert_eq!((stray.annotations().count(), stray.faults()[0].line), (3, 2));
}

#[test]
fn failed_parses_keep_their_slots() {
    assert_eq!(outline("( (A a))\n(())\n\n( (B b))\n\n"), ["a", "", "", "b"]);
    assert_eq!(outline("\n( (A a))\n\n( (B b))\n"), ["a", "b"]);
    assert_eq!(outline(format!("{KNP}# S-ID:2\n;; too long\nEOS\n{KNP}"))[1], "");
}

#[test]
fn wide_spaces_are_words_or_indentation() {
    assert_eq!(
        outline("( (NP (CD 5\u{a0}kg)\n\u{a0}\u{a0}(PU \u{3000})))"),
        ["5\u{a0}kg \u{3000}"]
    );
    assert_eq!(outline(KNP), ["海 風 が * \u{3000} # 船"]);
}

#[test]
fn limits_are_refused_by_name() {
    assert!(open("(".repeat(1_000_000)).faults()[0].cause.contains("deeper than the limit"));
    assert!(open("a ".repeat(MAX_WORDS + 1)).faults()[0].cause.contains("limit of 10000 words"));
    let binary = Document::from_reader(
        Path::new("x"),
        &[0, 1, 2, 3, 0, 0, 9, 0][..],
        ReadOptions::default(),
    );
    assert!(matches!(binary, Err(ReadError::Binary(_))));
}

#[test]
fn an_unclosed_comment_swallows_no_tree() {
    let text = "( (A a))\n/* open\n( (B b))\n/* see corpus/*.psd */\n( (C c))\n";
    assert_eq!(outline(text), ["a", "b", "c"]);
    assert_eq!(open(text).faults()[0].line, 2);
}

#[test]
fn endless_noise_and_overpacked_gzip_are_refused_early() {
    use std::io::{Read, Write};
    let read =
        |bytes: &mut dyn Read| Document::from_reader(Path::new("x"), bytes, ReadOptions::default());
    let mut noise = vec![0; 16 << 10];
    fastrand::Rng::with_seed(1).fill(&mut noise);
    let mut rest = &noise[..];
    assert!(matches!(read(&mut rest), Err(ReadError::Binary(_))) && !rest.is_empty());

    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::best());
    packer.write_all(&b"a".repeat(1 << 20)).unwrap();
    let packed = packer.finish().unwrap();
    assert!(matches!(read(&mut &packed.repeat(2000)[..]), Err(ReadError::Overpacked(_))));
    assert!(matches!(read(&mut &packed[..packed.len() / 2]), Err(ReadError::DamagedGzip(_))));
}

#[test]
fn a_replacement_must_fit_its_file() {
    let (trees, graphs) = (open("( (A a))\n( (B b))\n"), open(CONLLU));
    let [first, second] = [0, 1].map(|index| trees.annotations().nth(index).unwrap());
    assert_eq!(trees.to_bytes_with([(1, first), (0, second)]).unwrap(), b"( (B b))\n( (A a))\n");
    assert!(matches!(trees.to_bytes_with([(2, first)]), Err(WriteError::NoSuchSentence(_, 2))));
    assert!(matches!(graphs.to_bytes_with([(0, first)]), Err(WriteError::Unsuited(_, 1))));
}

#[test]
fn an_edit_keeps_encoding_and_line_ends() {
    let text = |tag: &str| format!("( (S (NN café)\r\n     ({tag} “fermé”)))\r\n\r\n( (NN été))");
    let utf16 =
        |text: &str| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect();
    type Encoder<'a> = &'a dyn Fn(&str) -> Vec<u8>;
    let encoders: [Encoder; 3] = [
        &|text| format!("\u{feff}{text}").into_bytes(),
        &|text| WINDOWS_1252.encode(text).0.into_owned(),
        &utf16,
    ];
    let new = Annotation::Phrases(tree("( (S (NN café) (VBN “fermé”)))"));
    for encode in encoders {
        assert_eq!(
            open(encode(&text("JJ"))).to_bytes(&[(0, vec![&new])]).unwrap(),
            encode(&text("VBN"))
        );
    }
    let foreign = Annotation::Phrases(tree("( (NN 船))"));
    let refusal = open(encoders[1](&text("JJ"))).to_bytes(&[(1, vec![&foreign])]).unwrap_err();
    assert!(refusal.to_string().starts_with("test:4: windows-1252 cannot hold '船'"));
    for encoding in [EUC_JP, SHIFT_JIS] {
        assert_eq!(outline(encoding.encode(KNP).0), outline(KNP));
    }
}

#[test]
fn a_restructured_tree_keeps_its_files_layout() {
    let new = || Annotation::Phrases(tree("( (S (NP (A a) (B b)) (C c)))"));
    for (source, expected) in [
        ("( (S (A a) (B b) (C c)) )\n", "( (S (NP (A a) (B b)) (C c)) )\n"),
        ("( (S (A a)\n     (B b) (C c)))", "( (S (NP (A a) (B b))\n     (C c)))"),
        (
            "( (S\r    (A a)\r    (X\r      (B b) (C c))))",
            "( (S\r    (NP (A a) (B b))\r    (C c)))",
        ),
    ] {
        assert_eq!(with_first(&open(source), new()), expected);
    }
}

#[test]
fn a_changed_head_changes_only_its_lines() {
    let conllu = edited(CONLLU, |graph| graph.with_head(2, Head::Unit(0)).unwrap());
    assert_eq!(conllu, CONLLU.replace("4\tdep\t4:dep", "1\tdep\t1:dep"));
    let knp = edited(KNP, |graph| graph.with_head(0, Head::Unit(1)).unwrap());
    assert_eq!(knp, KNP.replacen("* 2D", "* 1D", 1).replacen("+ 3D", "+ 2D", 1));
    let retagged = edited(KNP, |graph| graph.with_column(2, 0, Column::Lemma, "舟").unwrap());
    assert_eq!(retagged, KNP.replace("ふね 船", "ふね 舟"));
}

#[test]
fn splitting_renumbers_what_refers_to_words() {
    let knp = edited(KNP, |graph| graph.with_split(1, 1).unwrap());
    assert!(
        knp.contains("* 3D\n+ 1D\n海")
            && knp.contains("+ 4D <rel type=\"ノ\" target=\"船\" sid=\"s1\" id=\"4\"/>")
    );
    let conllu = edited(CONLLU, |graph| graph.with_forms(3, &["5", "000"]).unwrap());
    assert!(
        conllu.contains("1-2\tIt's") && conllu.contains("3.1\tis") && conllu.contains("\n5\t000\t")
    );
}

#[test]
fn conllu_plus_declares_its_columns() {
    let text = "# global.columns = ID FORM HEAD MWE\n1\tFog\t2\t*\n2\tlifted\t0\t1:VID\n";
    assert_eq!(
        edited(text, |graph| graph.with_head(0, Head::Root).unwrap()),
        text.replace("2\t*", "0\t*").replace("0\t1:", "1\t1:")
    );
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn every_layout_reads_back(tree in any_tree(), has_tabs: bool) {
        for layout in [Layout::OneLine { is_padded: true }, Layout::Aligned { has_tabs }, Layout::Stepped { step: 2, has_tabs }] {
            let document = open(format!("{0}\n{0}\n", layout.write(&tree)));
            let read: Vec<_> = document.annotations().filter_map(Annotation::phrases).collect();
            prop_assert_eq!(read, [&tree, &tree]);
        }
    }

    #[test]
    fn damaged_files_never_panic(
        which in 0..4_usize,
        damage in prop::collection::vec((any::<prop::sample::Index>(), prop::sample::select(&b"() \t\n\r*+#/_0-.\xe3\\"[..])), 1..6),
    ) {
        let mut bytes = [KNP, CONLLU, "/* a */\n( (S (A a)\n  (B b)) (ID c))\n( (C é))", "a/B c/D\né/F"][which].as_bytes().to_vec();
        for (place, byte) in damage {
            *place.get_mut(&mut bytes) = byte;
        }
        let document = open(&bytes);
        prop_assert_eq!(document.to_bytes(&[]).unwrap(), bytes);
        for (index, sentence) in document.sentences().iter().enumerate() {
            if let Some(annotation) = sentence.annotation() {
                let _ = document.to_bytes(&[(index, vec![annotation, annotation])]);
            }
        }
    }
}

#[test]
#[cfg_attr(not(corpora), ignore = "needs TREEBENCH_CORPORA")]
fn writing_a_corpus_sentence_over_itself_changes_nothing() {
    let data = corpus("data");
    for (part, count) in [
        ("craft/dev", 2780),
        ("masc", 5091),
        ("formats", 625),
        ("wac/dev.knp", 443),
        ("ewt/dev.conllu", 2001),
        ("streusle/dev.tagged", 528),
    ] {
        let documents =
            read_paths(&[data.join(part)], ReadOptions::default(), |_| false).unwrap().documents;
        assert_eq!(documents.iter().flat_map(Document::annotations).count(), count, "{part}");
        for document in &documents {
            assert_eq!(document.faults(), [] as [&Fault; 0], "{}", document.path().display());
            for (index, annotation) in document.annotations().enumerate() {
                let alone = Format::of(annotation).write_whole(annotation);
                assert_eq!(
                    Format::of(annotation).read_sentence(&alone).unwrap().as_ref(),
                    Some(annotation)
                );
                if annotation.phrases().is_none() {
                    assert_eq!(
                        document.write_as(index, annotation, document.format()),
                        document.source(index)
                    );
                }
            }
        }
    }
}
