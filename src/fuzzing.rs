//! What must hold for any bytes at all. The targets in `fuzz` search for bytes that break it, and
//! the test here runs their seeds, among which are the inputs that once did.

use std::fs;
use std::io::Cursor;
use std::path::Path;
use std::sync::{Arc, LazyLock, OnceLock};

use crate::constituency::{Grammar, QuestionFile};
use crate::dependency::Thesaurus;
use crate::formats::penn::Layout;
use crate::formats::{Columns, Document, Format, GraphFormat, ReadOptions, Stream, convert};
use crate::learn::{Clusters, Silent};
use crate::model::{Model, PredictOptions, Recipe, TrainingOptions};
use crate::query::{Query, Rewrite};
use crate::score::{EvalbRun, Parameters};
use crate::store::{OpenOptions, Treebank};
use crate::stored::Section;
use crate::treebank::edit::{Edit, IndexStyle, Run, Side, Version};
use crate::treebank::{Annotation, PhraseTree};

const TREES: &str = "\
( (S (NP-SBJ-1 (NNS Nets)) (VP (VBD were) (VP (VBN mended) (NP (-NONE- *-1)))) (. .)))
( (NP (NN tide)))
(NP (DT the) (NN fog))
";

/// It has a cycle, a word that heads itself, a head out of range and a missing one.
const FAULTY_GRAPH: &str = "# sent_id = a
1\tOur\twe\tPRON\t_\tNumber[psor]=Plur\t2\tnmod:poss\t_\t_
2\tnets\tnet\tNOUN\tNNS\tNumber=Plur\t1\tcomp:obj@x\t_\tSpaceAfter=No
3\tare\t_\t_\t_\t_\t3\taux\t_\t_
4\tall\t_\t_\t_\t_\t9\tdep\t_\t_
5\twet\t_\t_\t_\t_\t_\t_\t_\t_
";

static SENTENCES: LazyLock<Vec<Annotation>> =
    LazyLock::new(|| Document::from_text("trees", TREES).annotations().cloned().collect());

/// A file comes back byte for byte, and each sentence survives a journal, an edit and a conversion.
pub fn readers(bytes: &[u8]) {
    if let Ok(stream) = Stream::new(
        Path::new("fuzz"),
        Box::new(Cursor::new(bytes.to_vec())),
        ReadOptions::default(),
    ) {
        let format = stream.format();
        stream.map_while(Result::ok).for_each(|passage| _ = passage.read(format));
    }
    let Ok(document) = Document::from_reader(Path::new("fuzz"), bytes, ReadOptions::default())
    else {
        return;
    };
    assert_eq!(document.to_bytes(&[]).expect("nothing was changed"), bytes);
    for (index, sentence) in document.sentences().iter().enumerate().take(8) {
        let Some(annotation) = sentence.annotation() else { continue };
        let journalled = Format::keeping(annotation);
        assert_reads_back(journalled, &journalled.write_whole(annotation), annotation);
        match annotation {
            Annotation::Phrases(tree) => {
                assert_layouts_read_back(tree);
                if document.format().graph().is_some() {
                    let written = document.write_as(index, annotation, document.format());
                    assert_reads_back(document.format(), &written, annotation);
                }
            }
            Annotation::Dependencies(graph) => {
                let written = document.write_as(index, annotation, document.format());
                assert_reads_back(document.format(), &written, annotation);
                if let format @ Format::Bunsetsu(_) = document.format() {
                    assert_eq!(format.write_parse(annotation, sentence.source(), format), written);
                }
                graph.flaws();
            }
            _ => {}
        }
        convert::to_json(annotation);
        let graph = Annotation::Dependencies(convert::word_dependencies(annotation));
        document.write_as(index, &graph, Format::Conllu(Columns::default()));
        // A character that the file's encoding lacks is an honest error.
        _ = document.to_bytes(&[(index, vec![annotation, annotation])]);
        document.to_bytes(&[(index, Vec::new())]).expect("a removal writes no character");
    }
}

/// The first eight bytes choose two edits, and the rest is a file whose branches may cross. The
/// edited sentence reads back from that format, and the other two formats can read it too.
pub fn graphs(bytes: &[u8]) {
    let Some((choices, text)) = bytes.split_first_chunk::<8>() else { return };
    let document = Document::from_text("fuzz", String::from_utf8_lossy(text));
    let first = document.sentences().first().and_then(|sentence| sentence.shared());
    let (Some(format), Some(first)) = (document.format().graph(), first) else { return };
    let mut version = Version { annotation: Arc::clone(first), item: 0 };
    for &[kind, first, second, label] in choices.as_chunks().0 {
        let Some(tree) = version.annotation.phrases() else { return };
        let stops = Vec::from_iter(tree.nodes().filter(|&node| !tree.is_leaf(node)));
        let [node, target] = [first, second].map(|at| stops[usize::from(at) % stops.len()]);
        let label = ["NP", "S-HD", "X-1", "$["][usize::from(label) % 4].to_owned();
        let run = Run::between(tree, node, target);
        let edit = match kind % 9 {
            0 => Edit::Move { run: Run::single(node), target },
            1 => Edit::Wrap { run, label },
            2 => Edit::Unwrap { node },
            3 => Edit::Relabel { item: node.index(), label },
            4 => Edit::Unlink { node },
            5 => Edit::ShiftEdge { node, side: Side::Right, outward: second % 2 == 0 },
            6 => Edit::Respell { item: node.index(), text: "a b".to_owned() },
            7 => Edit::Join { item: node.index() },
            _ if format == GraphFormat::Discbracket => continue,
            _ => Edit::Link { node, antecedent: target, style: IndexStyle::OnLeaf },
        };
        version = edit.apply(version.clone()).map_or(version, |change| change.after);
    }
    let edited = &*version.annotation;
    assert_eq!(edited.phrases().map(PhraseTree::as_negra).as_ref(), edited.phrases());
    for target in [GraphFormat::Negra, GraphFormat::Tiger, GraphFormat::Discbracket] {
        let written = document.write_as(0, edited, Format::Graph(target));
        let read = Format::Graph(target).read_sentence(&written);
        assert!(matches!(read, Ok(Some(_))), "{read:?} from {written:?}");
        if target == format {
            assert_reads_back(document.format(), &written, edited);
        }
    }
}

fn assert_reads_back(format: Format, text: &str, annotation: &Annotation) {
    assert_eq!(format.read_sentence(text), Ok(Some(annotation.clone())), "written as {text:?}");
}

fn assert_layouts_read_back(tree: &PhraseTree) {
    let annotation = Annotation::Phrases(tree.clone());
    for layout in [Layout::Aligned { has_tabs: true }, Layout::Stepped { step: 2, has_tabs: false }]
    {
        assert_reads_back(Format::of(&annotation), &layout.write(tree), &annotation);
    }
}

/// Tregex, Semgrex, Grew and Tsurgeon are refused or run, and a rewritten tree is still a tree.
pub fn patterns(bytes: &[u8]) {
    let Ok(text) = str::from_utf8(bytes) else { return };
    if let Ok(query) = Query::parse(text) {
        _ = query.matches(&SENTENCES[0], "");
        let converted = Annotation::Dependencies(convert::word_dependencies(&SENTENCES[0]));
        let faulty = Format::Conllu(Columns::default()).read_sentence(FAULTY_GRAPH);
        for graph in [converted, faulty.ok().flatten().expect("the graph can be read")] {
            if let Ok(found) = query.matches(&graph, FAULTY_GRAPH) {
                assert_eq!(query.count(&graph, FAULTY_GRAPH), Ok(found.len()));
                assert!(found.iter().all(|found| found.root < graph.words().len()));
            }
        }
    }
    if let Ok(rewrite) = Rewrite::parse_script(text) {
        for tree in SENTENCES.iter().filter_map(Annotation::phrases) {
            if let Ok(Some(after)) = rewrite.apply(tree) {
                let read = Format::Penn.read_sentence(&after.to_string());
                assert_eq!(
                    read.map(|read| read.map(|read| read.to_string())),
                    Ok(Some(after.to_string()))
                );
            }
        }
    }
}

/// Question files, grammars, clusters, thesauri and evalb's parameters are read or refused.
pub fn parameters(bytes: &[u8]) {
    let Ok(text) = str::from_utf8(bytes) else { return };
    _ = QuestionFile::parse(text);
    _ = Clusters::parse(text);
    _ = Thesaurus::parse(text);
    let lines = Vec::from_iter(text.lines().take(40));
    let (gold, test) = lines.split_at(lines.len() / 2);
    let parameters = Parameters::read_as_evalb(text).0;
    let are_trees = |line: &&str| line.starts_with('(');
    let [gold, test] =
        [gold, test].map(|own| Vec::from_iter(own.iter().copied().filter(are_trees)));
    EvalbRun::new(&gold, &test, &parameters);
    if let Ok(grammar) = Grammar::parse(text) {
        Grammar::parse(&grammar.to_string()).expect("a printed grammar can be read");
    }
}

/// Whatever a journal holds, its treebank opens, and every sentence can be shown and exported.
pub fn journal(bytes: &[u8]) {
    let folder = tempfile::tempdir().expect("a temporary folder can be made");
    let (source, journals) = (folder.path().join("harbour.mrg"), folder.path().join(".treebench"));
    let write = || {
        fs::write(&source, TREES)?;
        fs::create_dir(&journals)?;
        fs::write(journals.join("harbour.mrg.first.jsonl"), bytes)
    };
    write().expect("the files can be written");
    let options =
        OpenOptions { data_folder: Some(folder.path().to_owned()), ..OpenOptions::default() };
    let treebank = Treebank::open(&[source], &options).expect("the source is sound");
    assert!(!treebank.is_empty() && !treebank.sentences().is_empty());
    for index in 0..treebank.len() {
        assert!(treebank.annotation(index).is_some());
        assert_eq!(treebank.index_of(treebank.place(index)), index);
    }
    for only_reviewed in [false, true] {
        treebank.export(0, only_reviewed).expect("UTF-8 holds everything");
    }
}

/// A model with some bytes changed below its checksum is refused, or else predicts and explains.
/// The first byte picks a model. Each four after it are an offset and the byte to put there.
pub fn model(bytes: &[u8]) {
    const RECIPES: [Recipe; 7] = [
        Recipe::Spatter,
        Recipe::Atr,
        Recipe::Boosted,
        Recipe::Lin,
        Recipe::Haruno,
        Recipe::Boosted,
        Recipe::Boosted,
    ];
    static TRAINED: [OnceLock<(Vec<Section>, Annotation)>; RECIPES.len()] =
        [const { OnceLock::new() }; RECIPES.len()];
    let Some((&first, changes)) = bytes.split_first() else { return };
    let which = usize::from(first) % RECIPES.len();
    let (sections, sentence) = TRAINED[which].get_or_init(|| {
        let sentences: Vec<_> = match which {
            0..3 => SENTENCES.clone(),
            3 => SENTENCES
                .iter()
                .filter_map(Annotation::tagged_words)
                .map(Annotation::Tagged)
                .collect(),
            4..6 => Document::from_text("knp", include_str!("../assets/sample.knp"))
                .annotations()
                .take(3)
                .cloned()
                .collect(),
            _ => SENTENCES
                .iter()
                .map(convert::word_dependencies)
                .map(Annotation::Dependencies)
                .collect(),
        };
        let recipe = RECIPES[which];
        let options = TrainingOptions {
            rounds: (recipe == Recipe::Boosted).then_some(2),
            ..TrainingOptions::of(recipe)
        };
        let model = Model::train(&Vec::from_iter(&sentences), &options, &Silent)
            .expect("the sentences suit the recipe");
        (model.sections(), sentences[0].clone())
    });
    let mut sections = sections.clone();
    let mut unpacked: Vec<&mut u8> =
        sections.iter_mut().flat_map(|section| &mut section.bytes).collect();
    for &[low, middle, high, byte] in changes.as_chunks().0 {
        let at = u32::from_le_bytes([low, middle, high, 0]) as usize % unpacked.len();
        *unpacked[at] = byte;
    }
    let Ok(model) = Model::from_sections(&sections, "fuzz") else { return };
    for best in model.predict(sentence, &PredictOptions::default()).unwrap_or_default() {
        model.explain(&best.annotation).iter().for_each(|decision| _ = decision.explain());
    }
}

#[test]
fn every_seed_passes() {
    type Target = fn(&[u8]);
    let targets: [(&str, Target); 6] = [
        ("readers", readers),
        ("graphs", graphs),
        ("patterns", patterns),
        ("parameters", parameters),
        ("journal", journal),
        ("model", model),
    ];
    for (name, target) in targets {
        for seed in
            Path::new(env!("CARGO_MANIFEST_DIR")).join("fuzz/seeds").join(name).read_dir().unwrap()
        {
            let path = seed.unwrap().path();
            println!("{}", path.display());
            target(&fs::read(path).unwrap());
        }
    }
}
