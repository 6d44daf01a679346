//! A sentence as another kind of annotation, or as JSON.

use serde_json::{Value, json};

use crate::treebank::dependency::{Extras, Head, Token, Unit, UnitKind};
use crate::treebank::{
    Annotation, DependencyGraph, HeadTable, NodeId, PhraseTree, TaggedWord, unescape_brackets,
};

/// Penn tags, and JUMAN's and IPADIC's parts of speech, by universal tag.
const UNIVERSAL_TAGS: [(&str, &str); 16] = [
    ("NOUN", "NN NNS 名詞 接尾辞 接頭辞 接頭詞"),
    ("PROPN", "NNP NNPS 固有名詞 人名 地名 組織名"),
    ("VERB", "VB VBD VBG VBN VBP VBZ 動詞"),
    ("AUX", "MD 助動詞 判定詞 動詞性接尾辞 形容詞性述語接尾辞"),
    ("ADJ", "JJ JJR JJS AFX 形容詞 連体詞"),
    ("ADV", "RB RBR RBS WRB 副詞 副詞形態指示詞"),
    ("PRON", "PRP PRP$ WP WP$ EX 指示詞 代名詞"),
    ("DET", "DT PDT WDT 連体詞形態指示詞"),
    ("ADP", "IN RP 助詞"),
    ("PART", "TO POS 終助詞"),
    ("CCONJ", "CC 接続詞"),
    ("NUM", "CD 数詞 数"),
    ("INTJ", "UH 感動詞"),
    ("SYM", "SYM $ #"),
    ("PUNCT", ". , : `` '' -LRB- -RRB- HYPH NFP 特殊 記号"),
    ("X", "FW LS"),
];

fn universal_tag(tag: &str) -> Option<&'static str> {
    UNIVERSAL_TAGS
        .iter()
        .find(|(_, tags)| tags.split(' ').any(|own| own == tag))
        .map(|(universal, _)| *universal)
}

fn word(form: &str, tag: &str) -> Unit {
    let (fine_tag, tag) = (tag.into(), universal_tag(tag).unwrap_or("").into());
    let token = Token { form: unescape_brackets(form).into(), tag, fine_tag, ..Token::default() };
    Unit { tokens: vec![token], head: Head::Unknown, relation: String::new() }
}

/// Any sentence as dependencies between words. Those without a tree get no heads.
pub fn word_dependencies(annotation: &Annotation) -> DependencyGraph {
    let units = match annotation {
        Annotation::Words(words) => words.iter().map(|form| word(form, "")).collect(),
        Annotation::Tagged(words) => {
            words.iter().map(|TaggedWord { word: form, tag }| word(form, tag)).collect()
        }
        Annotation::Phrases(tree) => return by_head_table(tree),
        Annotation::Dependencies(graph) if graph.kind() == UnitKind::Word => return graph.clone(),
        Annotation::Dependencies(graph) => return by_morpheme(graph),
    };
    DependencyGraph::new(UnitKind::Word, units)
}

/// Each word depends on the head of the phrase above the largest one that it heads, which MISC
/// names.
fn by_head_table(tree: &PhraseTree) -> DependencyGraph {
    let mut units: Vec<_> =
        tree.word_nodes().map(|leaf| word(tree.text(leaf), tree.tag(leaf).unwrap_or(""))).collect();
    let mut extras = vec![Extras::default(); units.len()];
    let mut head_words = vec![0; tree.node_count()];
    for node in tree.nodes().rev() {
        let head = HeadTable::english().head_child(tree, node);
        head_words[node.index()] =
            head.map_or(tree.span(node).start, |child| head_words[child.index()]);
    }
    let head_word = |node: NodeId| head_words[node.index()];
    for node in tree.nodes().filter(|&node| !tree.span(node).is_empty()) {
        let (own, above) = (head_word(node), tree.parent(node).map(head_word));
        let Some(unit) = units.get_mut(own).filter(|_| above != Some(own)) else { continue };
        let relation = if unit.tokens[0].tag == "PUNCT" { "punct" } else { "dep" };
        (unit.head, unit.relation) =
            above.map_or((Head::Root, "root".into()), |head| (Head::Unit(head), relation.into()));
        if tree.is_phrase(node) {
            extras[own].misc = format!("Phrase={}", tree.text(node).replace(['|', '='], "/"));
        }
    }
    DependencyGraph::new(UnitKind::Word, units).with_extras(extras)
}

/// A bunsetsu's link goes to its last content word, and its other morphemes depend on that.
fn by_morpheme(graph: &DependencyGraph) -> DependencyGraph {
    let tag =
        |token: &Token| universal_tag(&token.fine_tag).or(universal_tag(&token.tag)).unwrap_or("X");
    let function = |token: &Token| match tag(token) {
        "ADP" => Some("case"),
        "AUX" => Some("aux"),
        "PART" => Some("mark"),
        "PUNCT" => Some("punct"),
        _ => None,
    };
    let mut start = 0;
    let content_word = |unit: &Unit| {
        start += unit.tokens.len();
        start - unit.tokens.len()
            + unit.tokens.iter().rposition(|token| function(token).is_none()).unwrap_or(0)
    };
    let content_words: Vec<usize> = graph.units().iter().map(content_word).collect();
    let (mut units, mut extras) = (Vec::new(), Vec::new());
    for (bunsetsu, &content) in graph.units().iter().zip(&content_words) {
        for (position, token) in bunsetsu.tokens.iter().enumerate() {
            let (head, relation) = match (bunsetsu.head, bunsetsu.relation.as_str()) {
                _ if units.len() != content => {
                    (Head::Unit(content), function(token).unwrap_or("compound"))
                }
                (Head::Unit(head), link) if head < content_words.len() => {
                    let relation = match link {
                        "D" => "dep",
                        "A" => "appos",
                        _ => "conj",
                    };
                    (Head::Unit(content_words[head]), relation)
                }
                (Head::Root, _) => (Head::Root, "root"),
                _ => (Head::Unknown, ""),
            };
            let fine_tag =
                format!("{}-{}", token.tag, token.fine_tag).trim_end_matches("-*").into();
            let (form, lemma) = (token.form.clone(), token.lemma.clone());
            let token = Token { form, lemma, tag: tag(token).into(), fine_tag, ..Token::default() };
            units.push(Unit { tokens: vec![token], head, relation: relation.into() });
            let misc =
                format!("BunsetuBILabel={}|SpaceAfter=No", if position == 0 { 'B' } else { 'I' });
            extras.push(Extras { enhanced: String::new(), misc });
        }
    }
    DependencyGraph::new(UnitKind::Word, units).with_extras(extras)
}

/// The words, any tags, and a nested `tree` or a list of `units`, whose heads count from 1.
pub fn to_json(annotation: &Annotation) -> Value {
    let mut object = json!({ "words": annotation.words() });
    if let Some(words) = annotation.tagged_words() {
        object["tags"] = words.into_iter().map(|word| word.tag).collect();
    }
    if let Some(tree) = annotation.phrases() {
        object["tree"] = node_json(tree, tree.root());
    }
    if let Some(graph) = annotation.dependencies() {
        let unit = |unit: &Unit| {
            let token = |Token { form, lemma, tag, fine_tag, features, .. }: &Token| {
                let [form, lemma, tag, fine_tag, features] =
                    [form, lemma, tag, fine_tag, features].map(|text| text.as_str());
                json!({ "form": form, "lemma": lemma, "tag": tag, "fine_tag": fine_tag, "features": features })
            };
            json!({ "head": unit.head.number(), "relation": unit.relation, "tokens": unit.tokens.iter().map(token).collect::<Value>() })
        };
        object["units"] = graph.units().iter().map(unit).collect();
    }
    object
}

fn node_json(tree: &PhraseTree, node: NodeId) -> Value {
    if tree.is_leaf(node) {
        return tree.text(node).into();
    }
    let mut object = json!({ "label": tree.text(node) });
    object["children"] = tree.children(node).map(|child| node_json(tree, child)).collect();
    object
}
