//! Trees for unit tests: written out, drawn at random from a fixed seed, or in a corpus.

use std::path::PathBuf;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::{Dialect, PhraseTree, TreeBuilder};

/// Reads well-formed brackets, so that modules above `formats` can be tested without it.
pub fn tree(text: &str) -> PhraseTree {
    let mut brackets = text.split('(').skip(1).peekable();
    let outer = brackets.next_if(|first| matches!(first.trim_ascii(), "" | "ROOT" | "TOP"));
    let mut builder = TreeBuilder::new(outer.map(str::trim_ascii), Dialect::Penn);
    for bracket in brackets {
        let spaced = bracket.replace(')', " ) ");
        for (position, token) in spaced.split_ascii_whitespace().enumerate() {
            match token {
                ")" => builder.close(),
                label if position == 0 => _ = builder.open(label),
                leaf => _ = builder.leaf(leaf),
            }
        }
    }
    builder.finish()
}

/// A path below the folder that `TREEBENCH_CORPORA` names.
pub fn corpus(path: &str) -> PathBuf {
    PathBuf::from(std::env::var_os("TREEBENCH_CORPORA").unwrap()).join(path)
}

/// The settings of every property test: seeded, and with no files left behind.
pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1995), failure_persistence: None, ..Config::default() }
}

/// Bare trees of any shape, with one or more children under the outer node.
pub fn any_tree() -> impl Strategy<Value = PhraseTree> {
    let word = ("DT|NN|VBD|IN|,", "[a-e]{1,2}").prop_map(|(tag, word)| format!("({tag} {word})"));
    let node = word.prop_recursive(5, 24, 4, |child| {
        ("S|NP|VP|PP", prop::collection::vec(child, 1..4))
            .prop_map(|(label, children)| format!("({label} {})", children.join(" ")))
    });
    prop::collection::vec(node, 1..3).prop_map(|top| tree(&format!("( {})", top.join(" "))))
}
