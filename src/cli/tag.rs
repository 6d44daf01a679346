//! `tag`.

use std::num::NonZeroUsize;

use anyhow::Result;
use clap::Args;
use serde_json::{Value, json};

use super::Status;
use super::filter::{Answer, Filter, Item};
use super::options::Common;
use super::output::Output;
use super::parse::empty_json;
use crate::formats::{Format, tagged};
use crate::model::{Model, ModelError, Prediction};
use crate::treebank::dependency::UnitKind;
use crate::treebank::{Annotation, TaggedWord};

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    filter: Filter,
    /// Print the N likeliest taggings of each sentence, up to 10,000, and then an empty line
    #[arg(long, value_name = "N", default_value = "1")]
    best: NonZeroUsize,
}

impl Arguments {
    pub fn run(self, common: &Common, out: &mut Output) -> Result<Status> {
        self.filter.run(Taggings { best: self.best.get(), is_json: common.json }, common, out)
    }
}

struct Taggings {
    best: usize,
    is_json: bool,
}

impl Answer for Taggings {
    fn answer(
        &self,
        model: &Model,
        item: &Item,
        sentence: &Annotation,
    ) -> Result<String, ModelError> {
        let taggings = model.tag(&sentence.words(), self.best)?;
        let is_japanese =
            model.dependency_parser().is_some_and(|parser| parser.kind() == UnitKind::Bunsetsu);
        let found = || taggings.first().map(|best| best.annotation.words()).unwrap_or_default();
        // Tokens come out as they went in, but for Japanese, whose words the dictionary finds.
        let words = match item.format {
            _ if is_japanese => found(),
            Format::Text => found(),
            Format::Tokens => item.source.split_ascii_whitespace().collect(),
            _ => sentence.words(),
        };
        let tagged = |tagging: &Prediction| -> Vec<_> {
            let tags = tagging.annotation.tagged_words().into_iter().flatten();
            words
                .iter()
                .zip(tags)
                .map(|(word, tagged)| TaggedWord::new(*word, tagged.tag))
                .collect()
        };
        if self.is_json {
            let object = |tagging: &Prediction| {
                let tags: Vec<_> = tagged(tagging).into_iter().map(|word| word.tag).collect();
                json!({ "tags": tags, "log_probability": tagging.log_probability })
            };
            return Ok(format!(
                "{}\n",
                json!({ "words": words, "taggings": taggings.iter().map(object).collect::<Value>() })
            ));
        }
        let text: String =
            taggings.iter().map(|tagging| tagged::write(&tagged(tagging), '/') + "\n").collect();
        Ok(if self.best > 1 || text.is_empty() { text + "\n" } else { text })
    }

    fn placeholder(&self, _: &Item, cause: Option<&str>) -> String {
        if self.is_json { empty_json("taggings", cause) } else { "\n".to_owned() }
    }
}
