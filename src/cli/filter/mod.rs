//! Runs a model over sentences as they arrive: on all cores, with the answers in order.

mod running_text;

use std::collections::VecDeque;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, SyncSender, TryRecvError, sync_channel};
use std::time::Duration;

use anyhow::{Result, ensure};
use clap::{Args, ValueEnum};

use super::Status;
use super::options::{Common, ModelChoice, convention_of};
use super::output::{Output, warn, warn_some};
use crate::empties::Convention;
use crate::formats::running_text::looks_like_paragraphs;
use crate::formats::{
    self, Document, Fault, Format, ReadOptions, STANDARD_INPUT, Stream, guess_note, shown_path,
};
use crate::model::{Model, ModelError};
use crate::store::{Sentence, Treebank, has_journals};
use crate::treebank::{Annotation, AnnotationKind};

/// How many jobs may be under way. It bounds memory, and lets the cores work past a slow one.
const WINDOW: usize = 256;
/// The most sentences of bunsetsu in one job. Handing them over one by one would slow the parsing.
const BATCH: usize = 16;
/// After each flush, answers gather for this long. Waking for each one can cost more than parsing
/// it.
const GATHERING: Duration = Duration::from_millis(2);
/// How many sentences of a treebank choose its model.
const SAMPLE: usize = 200;

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum InputKind {
    /// Raw text, one sentence a line
    Text,
    /// Tokens parted by ASCII spaces
    Tokens,
    /// word/TAG or word_TAG
    Tagged,
    /// Running text, with an empty line between paragraphs
    Paragraphs,
}

/// One sentence of the input.
pub struct Item {
    pub path: Arc<Path>,
    pub line: usize,
    pub format: Format,
    pub source: String,
    /// The sentence is known to be just what `source` says, with no corrections.
    pub is_as_written: bool,
    /// How its treebank writes empty nodes.
    pub convention: Option<Convention>,
}

/// `None` for an empty line or a failed parse.
type Content = Result<Option<Arc<Annotation>>, Fault>;

/// What a command prints for each sentence.
pub trait Answer: Send + Sync + 'static {
    /// Only phrase trees will do, and each line of a parser's output gets a line, even an empty
    /// last one.
    const IS_FOR_TREES: bool = false;

    fn answer(
        &self,
        model: &Model,
        item: &Item,
        sentence: &Annotation,
    ) -> Result<String, ModelError>;

    /// What stands before the answers for a file, and after them.
    fn frame(&self, _format: Format) -> [&'static str; 2] {
        ["", ""]
    }

    /// What keeps the place of an empty line, or of a sentence that was refused for some cause.
    fn placeholder(&self, item: &Item, cause: Option<&str>) -> String;
}

#[derive(Args)]
pub struct Filter {
    /// Text or treebanks [default: standard input]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// What each line holds, in place of guessing. `parse` keeps the tags of `tagged`
    #[arg(long, value_name = "KIND")]
    pub input: Option<InputKind>,
    #[command(flatten)]
    pub model: ModelChoice,
}

struct Reply {
    text: String,
    refusal: Option<String>,
}

type Replies = Vec<Result<Reply>>;
type Pending = Receiver<Replies>;

impl Filter {
    pub fn new(paths: Vec<PathBuf>, model: ModelChoice) -> Self {
        Self { paths, input: None, model }
    }

    pub fn run(self, answer: impl Answer, common: &Common, out: &mut Output) -> Result<Status> {
        let (queue, pending) = sync_channel(WINDOW);
        let model = self.model.named()?.inspect(Model::prepare).map(Arc::new);
        let (choice, common) = (self.model, common.clone());
        let mut reader = Reader {
            model,
            choice,
            common,
            input: self.input,
            answer: Arc::new(answer),
            queue,
            numbered: 0,
            closing: "",
        };
        let paths = if self.paths.is_empty() { vec![STANDARD_INPUT.into()] } else { self.paths };
        // Not joined on an error: it may be waiting for input that never comes.
        let reading = std::thread::spawn(move || {
            let read = paths.iter().try_for_each(|path| reader.read_path(path));
            read.and(reader.submit_text(reader.closing))
        });

        let mut status = Status::Done;
        while let Some(next) = receive(&pending, out)? {
            for reply in receive(&next, out)?.unwrap_or_default() {
                let Reply { text, refusal } = reply?;
                out.data(text)?;
                if let Some(refusal) = refusal {
                    warn(refusal);
                    status = Status::Failed;
                }
            }
        }
        out.flush()?;
        reading.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))?;
        Ok(status)
    }
}

/// Flushes before waiting, so that every answer is seen at once, yet fast input is written in
/// blocks.
fn receive<T>(channel: &Receiver<T>, out: &mut Output) -> Result<Option<T>> {
    match channel.try_recv() {
        Err(TryRecvError::Empty) => {
            out.flush()?;
            std::thread::sleep(GATHERING);
            Ok(channel.recv().ok())
        }
        received => Ok(received.ok()),
    }
}

struct Reader<A> {
    /// Unless one was named, the first sentence chooses it.
    model: Option<Arc<Model>>,
    choice: ModelChoice,
    common: Common,
    input: Option<InputKind>,
    answer: Arc<A>,
    queue: SyncSender<Pending>,
    /// How many sentences of raw text have been given an id.
    numbered: usize,
    /// What must follow the answers so far.
    closing: &'static str,
}

impl<A: Answer> Reader<A> {
    fn read_path(&mut self, path: &Path) -> Result<()> {
        let format = self.input.map(|input| match input {
            InputKind::Text | InputKind::Paragraphs => Format::Text,
            InputKind::Tokens => Format::Tokens,
            InputKind::Tagged => Format::Tagged('/'),
        });
        let open = |path: &Path, common: &Common| {
            let options = ReadOptions { format, ..common.read_options() };
            if A::IS_FOR_TREES {
                Stream::open_trees(path, options)
            } else {
                Stream::open(path, options)
            }
        };
        let mut notes = Vec::new();
        let files = if path.is_dir() {
            formats::list_folder(path, &mut notes)?
        } else {
            vec![path.to_owned()]
        };

        // A treebank on disk may have journals. A pipe can be opened only once.
        let treebank = |file: &Path, common: &Common| {
            let stream = file.is_file().then(|| open(file, common).ok()).flatten();
            stream.filter(|stream| {
                format.is_none() && stream.format().kind() != AnnotationKind::Words
            })
        };
        if A::IS_FOR_TREES && (path.is_file() || path.is_dir()) {
            return self.read_treebank(self.common.open_unchecked(&[path.to_owned()])?);
        } else if let Some(stream) = treebank(path, &self.common)
            && stream.format().kind() == AnnotationKind::Dependencies
            && !has_journals(path, &self.common.open_options())
        {
            let format = stream.format();
            let sample =
                stream.map_while(Result::ok).filter_map(|passage| passage.read(format).ok()?);
            let wanted = if self.model.is_none() { SAMPLE } else { 0 };
            self.choose_model(sample.take(wanted).collect::<Vec<_>>().iter())?;
        } else if files.is_empty()
            || files.iter().any(|file| treebank(file, &self.common).is_some())
        {
            return self.read_treebank(self.common.open_unchecked(&[path.to_owned()])?);
        }
        warn_some(notes, "");
        for file in files {
            match open(&file, &self.common) {
                Err(error) if error.is_not_text() && file != path => warn(error),
                stream => self.read_stream(&file, stream?)?,
            }
        }
        Ok(())
    }

    fn read_treebank(&mut self, treebank: &Treebank) -> Result<()> {
        for sentence in treebank.sentences().iter().filter(|_| A::IS_FOR_TREES) {
            if sentence.annotation.is_some_and(|annotation| annotation.phrases().is_none()) {
                require_trees(&sentence.location(), sentence.document.format())?;
            }
        }
        let annotations = || treebank.documents().flat_map(Document::annotations);
        self.choose_model(annotations())?;
        let strays = treebank.documents().flat_map(|document| {
            document.strays().iter().map(|stray| stray.located(document.path()))
        });
        warn_some(strays, "; `treebench check` lists them all");
        let convention = convention_of(annotations());
        for (file, document) in treebank.documents().enumerate() {
            let path = Arc::<Path>::from(document.path());
            let item = |line, source| Item {
                path: path.clone(),
                line,
                format: document.format(),
                source,
                is_as_written: false,
                convention,
            };
            self.open_frame(document.format())?;
            let has_lines = A::IS_FOR_TREES && document.format().graph().is_none();
            let mut empty_lines =
                if has_lines { slotless_lines(document) } else { VecDeque::new() };
            for sentence in treebank.sentences_of(file) {
                while let Some(line) = empty_lines.pop_front_if(|line| *line < sentence.line()) {
                    self.submit_read(item(line, String::new()), Ok(None))?;
                }
                let source = document.source(sentence.place.slot).to_owned();
                self.submit_read(item(sentence.line(), source), content(&sentence))?;
            }
            for line in empty_lines {
                self.submit_read(item(line, String::new()), Ok(None))?;
            }
        }
        Ok(())
    }

    fn read_stream(&mut self, path: &Path, mut stream: Stream) -> Result<()> {
        let (place, format) = (shown_path(path), stream.format());
        if A::IS_FOR_TREES {
            require_trees(&format!("{place}:1"), format)?;
        }
        if let Some(name) = stream.guessed_encoding() {
            warn(guess_note(&place, name));
        }
        self.open_frame(format)?;
        let path = Arc::<Path>::from(path);
        if self.input == Some(InputKind::Paragraphs) {
            return self.read_paragraphs(&path, stream);
        }
        if format == Format::Text && looks_like_paragraphs(stream.opening().text()) {
            warn(format_args!(
                "note: {place} looks like running text, and is read as one sentence a line; pass --input paragraphs to have its sentences found"
            ));
        }
        let (has_trees, mut convention) = (format.kind() == AnnotationKind::Phrases, None);
        if has_trees {
            let opening = stream.opening();
            self.choose_model(opening.annotations())?;
            convention = convention_of(opening.annotations());
        }
        loop {
            let passage = stream.next();
            stream.take_strays().iter().for_each(|stray| warn(stray.located(&path)));
            let Some(passage) = passage.transpose()? else { return Ok(()) };
            if has_trees && convention.is_none() {
                convention = convention_of(passage.read(format).iter().flatten());
            }
            if let Some((line, encoding)) = passage.fallback {
                warn(guess_note(&format!("{place}:{line}"), encoding.name()));
            }
            if self.model.is_none() {
                self.choose_model(passage.read(format).iter().flatten())?;
            }
            let model =
                self.model.as_ref().filter(|_| format == Format::Text && passage.is_sound());
            if let Some(sentence) = model.and_then(|model| model.tokens_of(&passage.text)) {
                self.submit_words(&path, passage.line, &sentence, false)?;
                continue;
            }
            let more = if self.model.is_some() { BATCH - 1 } else { 0 };
            let mut passages = vec![passage];
            passages.extend(std::iter::from_fn(|| stream.plain_bunsetsu()).take(more));
            let path = path.clone();
            self.submit(passages.into_iter().map(move |passage| {
                let content = passage.read(format).map(|sentence| sentence.map(Arc::new));
                let (path, line, source) = (path.clone(), passage.line, passage.text);
                (Item { path, line, format, source, is_as_written: true, convention }, content)
            }))?;
        }
    }

    fn choose_model<'a>(&mut self, sentences: impl Iterator<Item = &'a Annotation>) -> Result<()> {
        if self.model.is_some() {
            return Ok(());
        }
        let sample: Vec<_> =
            sentences.filter(|sentence| !sentence.words().is_empty()).take(SAMPLE).collect();
        let untagged = |sentence: &&Annotation| {
            Annotation::Words(sentence.words().into_iter().map(str::to_owned).collect())
        };
        let by_words = || self.choice.bundled(&sample.iter().map(untagged).collect::<Vec<_>>());
        // The annotation is to be replaced, so a model that knows the words need not know the tags.
        let knows_the_words = |model: &Model| model.knows_words(&sample);
        let model = match sample.first() {
            None => return Ok(()),
            Some(Annotation::Tagged(_)) => by_words()?,
            Some(_) => (self.choice.bundled(sample.iter().copied()))
                .or_else(|refusal| by_words().ok().filter(knows_the_words).ok_or(refusal))?,
        };
        model.prepare();
        self.model = Some(Arc::new(model));
        Ok(())
    }

    /// Queues a job. Even reading its sentences is left to the pool, whose size `--threads` sets.
    fn submit(&self, read: impl Iterator<Item = (Item, Content)> + Send + 'static) -> Result<()> {
        let done = self.next_place()?;
        let (model, answer) = (self.model.clone(), self.answer.clone());
        rayon::spawn_fifo(move || {
            let reply = |(item, content)| reply(&*answer, model.as_deref(), &item, &content);
            _ = done.send(read.map(reply).collect());
        });
        Ok(())
    }

    /// Where to send the replies that are to be printed next.
    fn next_place(&self) -> Result<SyncSender<Replies>> {
        let (done, pending) = sync_channel(1);
        self.queue
            .send(pending)
            .map_err(|_| std::io::Error::from(std::io::ErrorKind::BrokenPipe))?;
        Ok(done)
    }

    /// Files of one format share a frame, as XML may have only one root.
    fn open_frame(&mut self, format: Format) -> Result<()> {
        let [opening, closing] = self.answer.frame(format);
        if closing != self.closing {
            self.submit_text(self.closing)?;
            self.submit_text(opening)?;
            self.closing = closing;
        }
        Ok(())
    }

    fn submit_text(&self, text: &str) -> Result<()> {
        if !text.is_empty() {
            _ = self.next_place()?.send(vec![Ok(Reply { text: text.to_owned(), refusal: None })]);
        }
        Ok(())
    }

    fn submit_read(&self, item: Item, content: Content) -> Result<()> {
        self.submit(std::iter::once((item, content)))
    }
}

fn require_trees(place: &str, format: Format) -> Result<()> {
    ensure!(
        format.kind() == AnnotationKind::Phrases,
        "{place}: this is {}, and the command needs phrase trees; `parse` makes them",
        format.name()
    );
    Ok(())
}

/// The empty lines of a parser's output that are no sentences of its document, such as the last.
fn slotless_lines(document: &Document) -> VecDeque<usize> {
    let has_slot =
        |line: &usize| document.sentences().binary_search_by_key(line, |own| own.line()).is_ok();
    let lines = formats::penn::unanswered_lines(document.text(), document.format().dialect());
    lines.filter(|line| !has_slot(line)).collect()
}

fn content(sentence: &Sentence) -> Content {
    match sentence.document.sentences()[sentence.place.slot].fault() {
        Some(fault) if sentence.annotation.is_none() => Err(fault.clone()),
        _ => Ok(sentence.annotation.cloned()),
    }
}

fn reply(
    answer: &impl Answer,
    model: Option<&Model>,
    item: &Item,
    content: &Content,
) -> Result<Reply> {
    let refused = |line: usize, cause: &str| Reply {
        text: answer.placeholder(item, Some(cause)),
        refusal: Some(format!("{}:{line}: {cause}", shown_path(&item.path))),
    };
    match (content, model) {
        (Err(fault), _) if matches!(item.format, Format::Tagged(_)) => {
            Ok(refused(fault.line, &format!("{}; for plain text, pass --input text", fault.cause)))
        }
        (Err(fault), _) => Ok(refused(fault.line, &fault.cause)),
        (Ok(Some(sentence)), Some(model)) if sentence.word_count() > 0 => {
            match answer.answer(model, item, sentence) {
                Ok(text) => Ok(Reply { text, refusal: None }),
                Err(error @ ModelError::TooLong(_)) => Ok(refused(item.line, &error.to_string())),
                Err(error) => Err(error.into()),
            }
        }
        _ => Ok(Reply { text: answer.placeholder(item, None), refusal: None }),
    }
}
