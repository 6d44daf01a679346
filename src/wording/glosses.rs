//! What labels, tags, relations and function tags stand for.

use std::sync::{LazyLock, OnceLock};

use rustc_hash::FxHashMap;

static BUILT_IN: LazyLock<Glosses> = LazyLock::new(|| {
    Glosses::parse(include_str!("../../assets/wording/glosses.txt"))
        .expect("every line has a gloss")
});
static USERS: OnceLock<Glosses> = OnceLock::new();

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}: expected a label and then its gloss, such as `NP noun phrase`")]
pub struct GlossError(usize);

#[derive(Debug)]
pub struct Glosses(FxHashMap<String, String>);

impl Glosses {
    /// A label and its gloss on each line. A line that begins with `#` is a comment.
    pub fn parse(text: &str) -> Result<Self, GlossError> {
        let mut glosses = FxHashMap::default();
        for (number, line) in (1..).zip(text.lines().map(str::trim)) {
            if !line.is_empty() && !line.starts_with('#') {
                let (label, gloss) =
                    line.split_once(char::is_whitespace).ok_or(GlossError(number))?;
                glosses.insert(label.to_owned(), gloss.trim().to_owned());
            }
        }
        Ok(Self(glosses))
    }

    /// Puts these before the built-in glosses, for the rest of the program's run.
    pub fn install(self) {
        _ = USERS.set(self);
    }
}

/// A function tag is asked for with its hyphen. A relation's subtype falls back on the relation.
pub fn gloss(label: &str) -> Option<&'static str> {
    let find =
        |label: &str| USERS.get().into_iter().chain([&*BUILT_IN]).find_map(|own| own.0.get(label));
    find(label).or_else(|| find(label.split_once(':')?.0)).map(String::as_str)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_tag_and_a_function_tag_of_one_name_differ() {
        let glosses = ["PRP", "-PRP", "obl:agent", "名詞", "ZZZ"].map(gloss);
        assert_eq!(glosses, [Some("pronoun"), Some("purpose"), gloss("obl"), Some("noun"), None]);
        assert_eq!(Glosses::parse("# mine\nNP nafnliður\nVP\n").unwrap_err(), GlossError(3));
    }
}
