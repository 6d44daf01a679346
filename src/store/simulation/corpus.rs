//! The simulated corpus, and what others do to it behind the annotators' backs.
//!
//! It is made of letters. Each has an opening and a closing of its own, and between them sentences
//! that other letters have too. So a reader could always tell which repeated sentence is which.

use std::collections::BTreeSet;

use fastrand::Rng;

use crate::formats::Document;

const REPEATED: [&str; 4] = ["thanks", "call me", "see you soon", "good luck"];
const TAGS: [&str; 3] = ["TA", "TB", "TC"];

/// The identity of one word of the corpus.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Word {
    pub number: usize,
    letter: usize,
    /// It is in the opening or the closing of its letter.
    is_frame: bool,
}

#[derive(Clone, Debug)]
pub struct Sentence {
    pub words: Vec<Word>,
    /// As the file spells it.
    text: String,
    /// Its analysis in a standard layout.
    pub form: String,
}

#[derive(Clone, Debug)]
pub struct Source {
    pub sentences: Vec<Sentence>,
}

impl Source {
    pub fn text(&self) -> String {
        self.sentences.iter().map(|sentence| format!("{}\n\n", sentence.text)).collect()
    }

    pub fn outline(&self) -> String {
        let document = Document::from_text("outline", self.text());
        let line = |(at, (own, annotation)): (usize, (&Sentence, &crate::treebank::Annotation))| {
            let tagged = crate::treebank::Annotation::Tagged(annotation.tagged_words().unwrap());
            let tagged = tagged.to_string().replace("/TA", "");
            let id = own
                .text
                .strip_prefix("# sent_id = ")
                .and_then(|rest| rest.lines().next())
                .unwrap_or("");
            format!("  {at}.{tagged} #{} {id}", own.words[0].number)
        };
        self.sentences.iter().zip(document.annotations()).enumerate().map(line).collect()
    }

    /// The positions at which one letter ends and another begins, with both ends of the file.
    fn seams(&self) -> Vec<usize> {
        let is_seam = |&at: &usize| match (at.checked_sub(1), self.sentences.get(at)) {
            (Some(before), Some(after)) => {
                self.sentences[before].words.last().unwrap().letter != after.words[0].letter
            }
            _ => true,
        };
        (0..=self.sentences.len()).filter(is_seam).collect()
    }
}

/// A sentence's text with one tag changed.
pub fn retagged(text: &str, random: &mut Rng) -> String {
    let mut places: Vec<_> = TAGS
        .iter()
        .enumerate()
        .flat_map(|(tag, name)| text.match_indices(name).map(move |(at, _)| (at, tag)))
        .collect();
    places.sort_unstable();
    let (at, tag) = places[random.usize(..places.len())];
    format!(
        "{}{}{}",
        &text[..at],
        TAGS[(tag + random.usize(1..TAGS.len())) % TAGS.len()],
        &text[at + 2..]
    )
}

pub struct Corpus {
    /// It is CoNLL-U with a `sent_id` for each sentence, and not brackets.
    has_ids: bool,
    /// Splitting a sentence twice can give two sentences one id. After that, nobody can tell them
    /// apart.
    has_repeated_id: bool,
    words: usize,
    letters: usize,
}

impl Corpus {
    pub fn new(has_ids: bool) -> Self {
        Self { has_ids, has_repeated_id: false, words: 0, letters: 0 }
    }

    fn with_text(words: Vec<Word>, text: String) -> Sentence {
        let form =
            Document::from_text("sentence", &*text).annotations().next().unwrap().to_string();
        Sentence { words, text, form }
    }

    fn sentence(&mut self, text: &str, letter: usize, is_frame: bool) -> Sentence {
        let spelled = text.split(' ').enumerate().map(|(at, word)| match self.has_ids {
            true => format!(
                "\n{}\t{word}\t_\tTA\t_\t_\t{at}\t{}\t_\t_",
                at + 1,
                if at == 0 { "root" } else { "dep" }
            ),
            false => format!(" (TA {word})"),
        });
        let spelled: String = spelled.collect();
        let spelled = if self.has_ids {
            format!("# sent_id = s{}{spelled}", self.words)
        } else {
            format!("( (S{spelled}))")
        };
        let numbers = self.words..self.words + text.split(' ').count();
        self.words = numbers.end;
        Self::with_text(numbers.map(|number| Word { number, letter, is_frame }).collect(), spelled)
    }

    fn letter(&mut self, random: &mut Rng) -> Vec<Sentence> {
        let (letter, mut body) = (self.letters, REPEATED);
        self.letters += 1;
        if random.bool() {
            random.shuffle(&mut body);
        }
        let mut sentences = vec![self.sentence(&format!("dear{letter}"), letter, true)];
        sentences.extend(
            body[..random.usize(1..4)].iter().map(|text| self.sentence(text, letter, false)),
        );
        sentences.push(self.sentence(&format!("yours{letter}"), letter, true));
        sentences
    }

    pub fn first_source(&mut self, random: &mut Rng) -> Source {
        Source { sentences: (0..random.usize(2..4)).flat_map(|_| self.letter(random)).collect() }
    }

    /// An exported file, whose words are known to be these.
    pub fn read(&mut self, text: &str, words: &[Word]) -> Source {
        let (document, mut words) = (Document::from_text("exported", text), words.iter().copied());
        let sentence = |(slot, annotation): (usize, &crate::treebank::Annotation)| Sentence {
            words: words.by_ref().take(annotation.word_count()).collect(),
            text: document.source(slot).to_owned(),
            form: annotation.to_string(),
        };
        let sentences: Vec<_> = document.annotations().enumerate().map(sentence).collect();
        let ids: BTreeSet<_> =
            sentences.iter().map(|sentence| sentence.text.lines().next()).collect();
        self.has_repeated_id |= self.has_ids && ids.len() < sentences.len();
        Source { sentences }
    }

    /// Changes a source as its keepers might, and says how.
    pub fn edit(&mut self, source: &mut Source, random: &mut Rng) -> &'static str {
        let (seams, at) = (source.seams(), random.usize(..source.sentences.len()));
        let own = source.sentences[at].clone();
        let is_body = own.words.iter().all(|word| !word.is_frame);
        let sentences = &mut source.sentences;
        match random.usize(..8) {
            _ if self.has_repeated_id => "none",
            0 if is_body || self.has_ids => {
                sentences[at] = Self::with_text(own.words, retagged(&own.text, random));
                "a tag changes"
            }
            1 if is_body => {
                let respelled = ["thanks", "me", "soon", "luck"]
                    .iter()
                    .fold(own.text, |text, word| text.replace(word, &format!("{word}~")));
                sentences[at] = Self::with_text(own.words, respelled);
                "a word is respelled"
            }
            2 if is_body && sentences.len() > 2 => {
                sentences.remove(at);
                "a sentence goes"
            }
            3 => {
                let (letter, text) =
                    (own.words[0].letter, REPEATED[random.usize(..REPEATED.len())]);
                let is_inside = !seams.contains(&at);
                let last_word = text.rsplit(' ').next().unwrap();
                let mut of_letter = sentences
                    .iter()
                    .filter(|other| other.words.iter().any(|word| word.letter == letter));
                if !self.has_ids
                    && (!is_inside
                        || of_letter.any(|other| other.text.contains(&format!(" {last_word}"))))
                {
                    return "none";
                }
                sentences.insert(at, self.sentence(text, letter, false));
                "a repeated sentence comes"
            }
            4 => {
                let seam = seams[random.usize(..seams.len())];
                sentences.splice(seam..seam, self.letter(random));
                "a letter comes"
            }
            5 if seams.len() > 3 => {
                let seam = random.usize(1..seams.len());
                sentences.drain(seams[seam - 1]..seams[seam]);
                "a letter goes"
            }
            6 if self.has_ids => {
                random.shuffle(sentences);
                "the sentences are shuffled"
            }
            _ => {
                let mut letters: Vec<_> =
                    seams.windows(2).map(|seam| sentences[seam[0]..seam[1]].to_vec()).collect();
                random.shuffle(&mut letters);
                *sentences = letters.concat();
                "the letters are shuffled"
            }
        }
    }
}
