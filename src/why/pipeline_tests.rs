//! From running text to analysed words and their explanations, in a small made-up French.

use std::sync::{Arc, LazyLock};

use super::testing::{assert_worded, jargon};
use super::{Detail, Pairing, Panel, Replay};
use crate::formats::{Document, Format};
use crate::learn::{Role, Silent};
use crate::model::{Found, Model, PredictOptions, TrainingOptions};
use crate::treebank::Annotation;
use crate::wording::Task;

/// "M. X Verb des Nouns." or "L'Noun Verb des Nouns.", where "des" is "de les" after "parle".
fn sentence(random: &mut fastrand::Rng) -> String {
    let mut stem = || {
        (0..random.usize(2..4))
            .map(|_| ["ba", "ri", "mon", "tu", "vel"][random.usize(..5)])
            .collect::<String>()
    };
    let (subject, verb, object) = (stem(), stem(), stem());
    let row = |id, form: &str, rest: &str| format!("{id}\t{form}\t{}\n", rest.replace(' ', "\t"));
    let mut rows = match random.bool() {
        true => {
            row(1, "M.", "monsieur NOUN _ _ 3 nsubj _ _")
                + &row(2, &format!("B{subject}"), &format!("B{subject} PROPN _ _ 1 flat _ _"))
        }
        false => {
            row(1, "L'", "le DET _ _ 2 det _ SpaceAfter=No")
                + &row(
                    2,
                    &format!("a{subject}"),
                    &format!("a{subject} NOUN _ Number=Sing 3 nsubj _ _"),
                )
        }
    };
    let noun = if random.bool() {
        rows += &row(3, "parle", "parler VERB _ Number=Sing 0 root _ _");
        rows += "4-5\tdes\t_\t_\t_\t_\t_\t_\t_\t_\n";
        rows += &(row(4, "de", "de ADP _ _ 6 case _ _")
            + &row(5, "les", "le DET _ Number=Plur 6 det _ _"));
        6
    } else {
        rows += &row(3, &format!("{verb}e"), &format!("{verb}er VERB _ Number=Sing 0 root _ _"));
        rows += &row(4, "des", "un DET _ Number=Plur 5 det _ _");
        5
    };
    // A few nouns end in "s" in the singular too, so that the ending leaves some doubt.
    let (lemma, number) = if object.ends_with("tu") {
        (format!("{object}s"), "Sing")
    } else {
        (object.clone(), "Plur")
    };
    // A capital before a full stop is not always an abbreviation.
    let (form, lemma) = if random.usize(..6) == 0 {
        ("X".to_owned(), "X".to_owned())
    } else {
        (format!("{object}s"), lemma)
    };
    rows += &row(noun, &form, &format!("{lemma} NOUN _ Number={number} 3 obj _ SpaceAfter=No"));
    format!("# sent_id = 1\n{rows}{}\n", row(noun + 1, ".", ". PUNCT _ _ 3 punct _ _"))
}

static MODEL: LazyLock<Model> = LazyLock::new(|| {
    let mut random = fastrand::Rng::with_seed(17);
    let text: String = (0..150).map(|_| sentence(&mut random)).collect();
    let treebank = Document::from_text("french", text);
    let options = TrainingOptions { rounds: Some(12), ..TrainingOptions::default() };
    let trained = Model::train(&Vec::from_iter(treebank.annotations()), &options, &Silent).unwrap();
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, trained.to_bytes()).unwrap();
    Model::open(&file).unwrap()
});

/// Each sentence's parse, and its CoNLL-U.
fn analysed(model: &Model, paragraph: &str) -> Vec<(Annotation, String)> {
    let format = Format::Conllu(Default::default());
    let analyse = |found| {
        let Found::Words(sentence) = found else { panic!("a model of words gives words") };
        let source = sentence.to_conllu(1, false);
        let bare = format.read_sentence(&source).unwrap().unwrap();
        let parse = model.parse(&bare, &PredictOptions::default()).unwrap().remove(0).annotation;
        let text = format.write_from(&parse, &source, format);
        (parse, text)
    };
    model.sentences_of(paragraph).into_iter().map(analyse).collect()
}

const PARAGRAPH: &str = "M. Dupont parle des cordes. L'amiral lance des filets.";

#[test]
fn new_words_get_their_sentences_tokens_features_and_lemmas() {
    let [(_, first), (_, second)] = &analysed(&MODEL, PARAGRAPH)[..] else {
        panic!("not two sentences")
    };
    for row in [
        "# text = M. Dupont parle des cordes.\n1\tM.\t",
        "\n4-5\tdes\t",
        "\n5\tles\tle\tDET\t",
        "\n6\tcordes\tcorde\tNOUN\t_\tNumber=Plur\t3\tobj\t_\tSpaceAfter=No\n",
    ] {
        assert!(first.contains(row), "{row} is not in\n{first}");
    }
    for row in ["\n1\tL'\tle\tDET\t", "\n3\tlance\tlancer\tVERB\t", "\n4\tdes\tun\tDET\t"] {
        assert!(second.contains(row), "{row} is not in\n{second}");
    }
}

#[test]
fn adapting_keeps_every_stage() {
    let mut random = fastrand::Rng::with_seed(3);
    let more =
        Document::from_text("more", (0..8).map(|_| sentence(&mut random)).collect::<String>());
    let adapted = MODEL.adapted(&Vec::from_iter(more.annotations()), &Silent).unwrap();
    let texts = |model| analysed(model, PARAGRAPH).into_iter().map(|own| own.1).collect::<Vec<_>>();
    assert_eq!(texts(&adapted), texts(&MODEL));
}

#[test]
fn every_stage_is_worded_and_explained() {
    for name in ["token end", "sentence end", "multiword token", "features", "lemma"] {
        let classifier =
            MODEL.classifiers().into_iter().find(|own| own.name() == name).expect(name);
        assert_ne!(Task::of(name).title, name);
        assert_worded(classifier);
    }
    let parsed = Replay::new(&MODEL, Arc::new(analysed(&MODEL, PARAGRAPH).remove(0).0));
    let cases = Pairing { model: &MODEL, gold: None, parsed: Some(&parsed), is_models_best: true }
        .all_cases();
    for role in [Role::Boundary, Role::Multiword, Role::Features, Role::Lemma] {
        let case = cases.iter().find(|own| own.lead().decision.about.issue.role == role);
        let panel = Panel::new(case.unwrap_or_else(|| panic!("no {role:?}")).clone(), 0);
        panel
            .lines(Detail::FULL, true)
            .iter()
            .for_each(|line| assert_eq!(jargon(&line.text), None, "{}", line.text));
    }
}
