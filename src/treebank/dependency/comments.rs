//! The comments of a sentence of CoNLL-U, and what splitting and joining make of them.

use xxhash_rust::xxh3::xxh3_64;

use super::DependencyGraph;

pub const ID: &str = "sent_id";
pub const TEXT: &str = "text";

/// Comments as an annotator left them, each a whole line with its `#`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Comments {
    pub lines: Vec<String>,
    /// The hashes of the source's comments at that time. By them a later change to the source is
    /// told from the annotator's own.
    pub seen: Vec<u32>,
}

fn hash(line: &str) -> u32 {
    xxh3_64(line.trim_end().as_bytes()) as u32
}

/// The name of a comment such as `# text = Fog`. One without a value is all name.
pub fn key(line: &str) -> &str {
    let body = line.trim_start_matches('#');
    body.split_once('=').map_or(body, |(key, _)| key).trim()
}

pub fn value(line: &str) -> &str {
    line.split_once('=').map_or("", |(_, value)| value.trim())
}

pub fn comment(key: &str, value: &str) -> String {
    format!("# {key} = {value}")
}

/// Whether a comment begins a paragraph or a document.
pub fn is_opening(line: &str) -> bool {
    ["newdoc", "newpar"].iter().any(|start| key(line).starts_with(start))
}

/// Whether a comment can stand only once, at the start of what it is about.
fn is_single(line: &str) -> bool {
    is_opening(line)
        || ["parallel_id", "meta::", "global."].iter().any(|own| key(line).starts_with(own))
}

/// Whether a comment gives the text in another language or script.
pub fn is_translation(line: &str) -> bool {
    let key = key(line);
    key.starts_with("text_")
        || key.starts_with("text[")
        || key.ends_with("_text")
        || key.starts_with("transl")
}

/// A text as two sentences, if it is just that.
fn halves(text: &str) -> Option<(&str, &str)> {
    let mut ends = text.match_indices(['.', '!', '?']).map(|(at, _)| at + 1).filter(|&end| {
        text[end..].strip_prefix(' ').is_some_and(|rest| !rest.starts_with(char::is_lowercase))
    });
    let end = ends.next().filter(|_| ends.next().is_none())?;
    Some((&text[..end], text[end..].trim_start()))
}

impl Comments {
    /// The comments of a source, unchanged.
    pub fn of_source(lines: Vec<String>) -> Self {
        Self { seen: lines.iter().map(|line| hash(line)).collect(), lines }
    }

    pub fn get(&self, wanted: &str) -> Option<&str> {
        self.lines.iter().find(|line| key(line) == wanted).map(|line| value(line))
    }

    /// These, with what has changed in the source since. Where both changed one comment, the
    /// source's stands. `is_whole` says that the source is this very sentence, and not one that it
    /// was split from or joined to, so that a comment which it lacks was removed.
    pub fn following(&self, source: &[String], is_whole: bool) -> Self {
        let mut own = self.clone();
        for line in source.iter().filter(|line| !self.seen.contains(&hash(line))) {
            own.seen.push(hash(line));
            if !own.lines.contains(line) {
                match own.lines.iter_mut().find(|other| key(other) == key(line)) {
                    Some(other) => other.clone_from(line),
                    None => own.lines.push(line.clone()),
                }
            }
        }
        let is_removed = |line: &String| self.seen.contains(&hash(line)) && !source.contains(line);
        own.lines
            .retain(|line| !(is_whole && is_removed(line) && ![ID, TEXT].contains(&key(line))));
        own
    }

    /// The comments of the two parts of a sentence. A translation of two sentences is divided, and
    /// any other stays with the first part.
    pub fn split(&self, second_id: &str) -> [Self; 2] {
        let [mut first, mut second] = [(); 2].map(|()| Self { lines: Vec::new(), ..self.clone() });
        for line in &self.lines {
            if let Some((start, rest)) = halves(value(line)).filter(|_| is_translation(line)) {
                first.lines.push(comment(key(line), start));
                second.lines.push(comment(key(line), rest));
                continue;
            }
            first.lines.push(line.clone());
            match key(line) {
                ID => second.lines.push(comment(ID, second_id)),
                _ if is_single(line) || is_translation(line) => {}
                _ => second.lines.push(line.clone()),
            }
        }
        [first, second]
    }

    /// The comments of two sentences that become one, and the second's that could not be kept.
    pub fn followed_by(&self, second: &Self) -> (Self, Vec<String>) {
        let (mut joined, mut dropped) = (self.clone(), Vec::new());
        joined.seen.extend(second.seen.iter().filter(|own| !self.seen.contains(own)));
        for line in &second.lines {
            let own = joined.lines.iter_mut().find(|own| key(own) == key(line));
            let is_text = key(line) == TEXT || is_translation(line);
            match own {
                _ if key(line) == ID || is_single(line) => dropped.push(line.clone()),
                Some(own) if is_text => *own = format!("{own} {}", value(line)),
                Some(own) if own != line => *own = format!("{own}; {}", value(line)),
                Some(_) => {}
                None => joined.lines.push(line.clone()),
            }
        }
        (joined, dropped)
    }
}

impl DependencyGraph {
    pub(crate) fn with_comments(mut self, comments: Comments) -> Self {
        self.surface.context.is_described |= comments.get(TEXT).is_some();
        self.surface.comments = Some(Box::new(comments));
        self
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn lines(text: &str) -> Vec<String> {
        text.split('|').map(|line| format!("# {line}")).collect()
    }

    #[test]
    fn a_split_shares_out_the_comments_and_a_join_gathers_them() {
        let whole =
            "newpar|sent_id = a|text_en = Fog came. We left.|text_de = Nebel, weg.|by = Ann";
        let whole = Comments::of_source(lines(whole));
        let [first, second] = whole.split("b");
        let expected = "newpar|sent_id = a|text_en = Fog came.|text_de = Nebel, weg.|by = Ann";
        assert_eq!(first.lines, lines(expected));
        assert_eq!(second.lines, lines("sent_id = b|text_en = We left.|by = Ann"));
        assert_eq!(first.followed_by(&second), (whole, lines("sent_id = b")));
    }

    #[test]
    fn the_sources_later_changes_are_taken_in() {
        let mut own = Comments::of_source(lines("a = 1|b = 1|c = 1|d = 1"));
        own.lines = lines("a = mine|b = 1|c = 1|e = mine");
        let source = lines("a = 1|b = theirs|d = 1|f = theirs");
        assert_eq!(
            own.following(&source, true).lines,
            lines("a = mine|b = theirs|e = mine|f = theirs")
        );
        assert!(own.following(&source, false).lines.contains(&"# c = 1".to_owned()));
    }
}
