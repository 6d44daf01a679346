//! Lists that lead to a sentence: by its words, by its flag, or by its fault.

use std::sync::Arc;

use crate::learn::Progress;
use crate::store::{Strictness, Verdict};
use crate::workbench::agenda::Agenda;
use crate::workbench::call::Call;
use crate::workbench::corpus::{Analyses, Corpus};
use crate::workbench::jobs::{Jobs, Slot};
use crate::workbench::keymap::Keymap;
use crate::workbench::notices::Notices;
use crate::workbench::outcome::Outcome;
use crate::workbench::paths::file_name;
use crate::workbench::popup::{Action, Entry, Picker, Popups};
use crate::workbench::queue::passing;
use crate::workbench::results::Results;
use crate::workbench::screens::Screens;
use crate::workbench::wording::{counted, thousands};

/// A search lists so many of the closest sentences.
const MOST_LISTED: usize = 200;
/// A flag's line has so many of its sentence's first words.
const OPENING_WORDS: usize = 12;

fn going_to(sentence: usize) -> Action {
    Action::Run(Call::new(move |agenda: &mut Agenda| {
        agenda.then_with(Results::go_to_sentence, sentence);
        agenda.then(Screens::show_sentence);
    }))
}

#[derive(Default)]
pub struct SentenceFinder {
    /// The sentences while its list is open, and what was last looked for among them.
    open: Option<(Arc<Analyses>, Option<String>)>,
}

impl SentenceFinder {
    pub fn pick(&mut self, corpus: &Corpus, popups: &mut Popups) -> Outcome {
        self.open = Some((corpus.all_read().into(), None));
        popups.pick(Picker::searching("Find a sentence by some letters of some of its words"))
    }

    /// Starts the search for what has been typed.
    pub fn tend(&mut self, popups: &mut Popups, jobs: &mut Jobs) {
        let (Some((analyses, sought)), Some(picker)) = (&mut self.open, popups.searching_picker())
        else {
            self.open = None;
            return jobs.cancel(Slot::FindingSentences);
        };
        let text = picker.input.value().to_owned();
        if sought.as_ref() == Some(&text)
            && (picker.found.is_some() || jobs.is_running(Slot::FindingSentences))
        {
            return;
        }
        *sought = Some(text.clone());
        let analyses = Arc::clone(analyses);
        let search = move |progress: &dyn Progress| {
            let found = passing(&analyses, text.trim(), progress);
            let worded = |&at: &usize| Some((at, analyses[at].as_ref()?.words().join(" ")));
            Ok((found.iter().take(MOST_LISTED).filter_map(worded).collect(), found.len()))
        };
        jobs.start(Slot::FindingSentences, search, |found| Call::with(list_sentences, found));
    }
}

fn list_sentences(
    corpus: &Corpus,
    popups: &mut Popups,
    (found, total): (Vec<(usize, String)>, usize),
) {
    let entry = |(sentence, text): (usize, String)| {
        let file = file_name(corpus.treebank.document(sentence).path());
        Entry::new(
            text,
            format!("sentence {} · {file}", thousands(sentence + 1)),
            going_to(sentence),
        )
    };
    if let Some(picker) = popups.searching_picker() {
        picker.list_found(found.into_iter().map(entry).collect(), total);
    }
}

pub fn pick_flag(corpus: &Corpus, keymap: &Keymap, popups: &mut Popups) -> Outcome {
    let entry = |sentence: usize| {
        let comment = corpus.review(sentence).map_or("", |review| &review.comment);
        let words = corpus.annotation(sentence).map(|own| own.words()).unwrap_or_default();
        let opening = words[..words.len().min(OPENING_WORDS)].join(" ");
        let text = if comment.is_empty() { opening } else { format!("{comment} · {opening}") };
        let by = corpus.treebank.author(sentence).map_or(String::new(), |name| format!("{name}, "));
        Entry::new(text, format!("{by}sentence {}", thousands(sentence + 1)), going_to(sentence))
    };
    let flagged =
        (0..corpus.treebank.len()).filter(|&at| corpus.verdict(at) == Some(Verdict::Flag));
    match Vec::from_iter(flagged.map(entry)) {
        none if none.is_empty() => {
            Err(format!("No sentence is flagged; {} flags one", keymap.way_to("flag")).into())
        }
        entries => popups.pick(Picker::new("Flagged sentences", entries)),
    }
}

/// Lists what `treebench check --strict` finds in the sentences.
pub fn pick_fault(corpus: &Corpus, notices: &mut Notices, popups: &mut Popups) -> Outcome {
    let (treebank, mut entries) = (&corpus.treebank, Vec::new());
    let strictness = Strictness { lists_blemishes: true, ..Strictness::default() };
    for (file, document) in treebank.documents().enumerate() {
        let sentences = treebank.sentences_of(file);
        for fault in treebank.all_faults(file, strictness) {
            let before = sentences.partition_point(|own| own.line() <= fault.line);
            let sentence =
                sentences.get(before.saturating_sub(1)).map(|own| treebank.index_of(own.place));
            let place = format!("{}:{}", file_name(document.path()), fault.line);
            entries.push(Entry::new(
                fault.cause,
                place,
                sentence.map_or(Action::Run(Call::nothing()), going_to),
            ));
        }
    }
    let sentences = counted(treebank.len(), "sentence");
    match entries.len() {
        0 => notices.say(format!("No faults in {sentences}")),
        faults => popups
            .pick(Picker::new(format!("{} in {sentences}", counted(faults, "fault")), entries)),
    }
}
