use super::*;
use crate::formats::{Document, Format};
use crate::treebank::Annotation;
use crate::treebank::dependency::Column;

const SAMPLE: &str = include_str!("../../../assets/sample.knp");
const FIRST: &str = "# S-ID:a\n* 1D\n+ 1D\n風 かぜ 風 名詞 6 普通名詞 1 * 0 * 0 NIL\n* -1D\n\
    + -1D <rel type=\"ガ\" target=\"風\" sid=\"a\" id=\"0\"/>\n\
    吹く ふく 吹く 動詞 2 * 0 子音動詞カ行 2 基本形 2 \"代表表記:吹く/ふく\"\nEOS\n";

fn graphs(document: &Document) -> Vec<&DependencyGraph> {
    document.annotations().filter_map(Annotation::dependencies).collect()
}

fn written(document: &Document, sentences: &[&[DependencyGraph]]) -> String {
    let annotations: Vec<Vec<_>> = sentences
        .iter()
        .map(|parts| parts.iter().cloned().map(Annotation::Dependencies).collect())
        .collect();
    let replacements: Vec<_> =
        annotations.iter().map(|parts| parts.iter().collect()).enumerate().collect();
    String::from_utf8(document.to_bytes(&replacements).unwrap()).unwrap()
}

#[test]
fn morphemes_without_a_source_get_their_readings_and_jumans_numbers() {
    let sample = Document::from_text("sample.knp", SAMPLE);
    for notation in [Notation::Knp, Notation::Kyoto, Notation::Cabocha] {
        let format = Format::Bunsetsu(notation);
        for (index, sentence) in sample.annotations().enumerate() {
            let read_back =
                format.read_sentence(&format.write_sentence(sentence)).unwrap().unwrap();
            let again = Format::Bunsetsu(Notation::Knp).write_sentence(&read_back);
            let is_morpheme = |line: &&str| matches!(classify(line), Kind::Morpheme);
            let morphemes =
                |text: &str| text.lines().filter(is_morpheme).collect::<Vec<_>>().join("\n");
            assert_eq!(morphemes(&again), morphemes(sample.source(index)));
        }
    }
}

#[test]
fn a_new_tag_or_conjugation_gets_its_number() {
    let document = Document::from_text("a.knp", FIRST);
    let graph = graphs(&document)[0].with_column(0, 0, Column::FineTag, "人名").unwrap();
    let graph = graph.with_column(1, 0, Column::Features, "タ形").unwrap();
    let expected = FIRST.replace("普通名詞 1", "人名 5").replace("基本形 2", "タ形 10");
    assert_eq!(written(&document, &[&[graph]]), expected);
}

#[test]
fn an_escaped_space_is_one_morpheme() {
    let token = morpheme::read(r"\  \  \  特殊 1 空白 6 * 0 * 0 NIL", Notation::Knp).unwrap();
    assert_eq!([token.form, token.reading, token.fine_tag], [" ", " ", "空白"]);
}

#[test]
fn joined_and_split_sentences_keep_their_features_and_references() {
    let two = Document::from_text(
        "a.knp",
        [FIRST, &FIRST.replace(":a", ":a-2").replace("\"a\"", "\"a-2\"")].concat(),
    );
    let joined = written(&two, &[&[graphs(&two)[0].followed_by(graphs(&two)[1]).unwrap()], &[]]);
    let links: Vec<_> = joined.lines().filter(|line| line.starts_with(['+', '#'])).collect();
    let reference = |id: u8| format!(r#"<rel type="ガ" target="風" sid="a" id="{id}"/>"#);
    assert_eq!(
        links,
        [
            "# S-ID:a",
            "+ 1D",
            &format!("+ 3D {}", reference(0)),
            "+ 3D",
            &format!("+ -1D {}", reference(2))
        ]
    );
    let one = Document::from_text("a.knp", joined);
    assert_eq!(written(&one, &[&graphs(&one)[0].split_at(2)]), two.text());
}
