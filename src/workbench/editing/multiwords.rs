//! Making, changing and undoing multiword tokens.

use super::apply::{asking_entry, editable_word, ud_entry, ud_prompt};
use super::columns::{distinct, field_entry, seen};
use super::inventory::Inventory;
use super::word_counts::{Counted, unpacked};
use crate::treebank::DependencyGraph;
use crate::treebank::dependency::{Column, Row, Token};
use crate::treebank::edit::UdEdit;
use crate::workbench::compare::Compare;
use crate::workbench::outcome::Outcome;
use crate::workbench::popup::{Entry, Picker, Popups};

/// A new token is offered over up to this many of the words that are there.
const MOST_GROUPED: usize = 5;

fn forms(graph: &DependencyGraph, words: std::ops::Range<usize>) -> Vec<String> {
    graph.units()[words].iter().map(|unit| unit.text()).collect()
}

pub fn edit_multiword(
    compare: &mut Compare,
    inventory: &Inventory,
    popups: &mut Popups,
) -> Outcome {
    let (graph, word) = editable_word(compare)?;
    let picker = match graph.multiword_of(word) {
        Some(token) => changes(&graph, token, word),
        None => new_tokens(&graph, inventory, word),
    };
    popups.pick(picker.docked())
}

fn changes(graph: &DependencyGraph, at: usize, word: usize) -> Picker {
    let token = graph.token_at(word);
    let words = forms(graph, token.words.clone()).join(" ");
    let entries = vec![
        ud_entry(format!("Undo it, as the one word {}", token.form), "", UdEdit::Fuse(at)),
        ud_entry(format!("Undo it, as the separate words {words}"), "", UdEdit::Ungroup(at)),
        field_entry(graph, Row::Multiword(at), Column::Form),
        field_entry(graph, Row::Multiword(at), Column::Misc),
    ];
    Picker::new(format!("{} = {words}; s, J, i and delete change its words", token.form), entries)
}

fn new_tokens(graph: &DependencyGraph, inventory: &Inventory, word: usize) -> Picker {
    let form = graph.units()[word].text();
    let expand = move |words: Vec<Token>, detail: String| {
        let text = Vec::from_iter(words.iter().map(|own| own.form.as_str())).join(" ");
        ud_entry(text, detail, UdEdit::Expand { word, words })
    };
    let known = inventory.words.values(Counted::Expansion, &form.to_lowercase());
    let known = known.into_iter().map(|(words, count)| expand(unpacked(words), seen(count)));
    let free = (word..graph.units().len()).take_while(|&own| graph.multiword_of(own).is_none());
    let group = |last: usize| -> Entry {
        let (words, forms) = (word..last + 1, forms(graph, word..last + 1));
        let text = format!("One token for {}", forms.join(" + "));
        match (word..last).any(|own| graph.token_at(own).has_space_after) {
            false => ud_entry(text, forms.concat(), UdEdit::Group { words, form: forms.concat() }),
            true => {
                let prompt =
                    ud_prompt(&text, move |form| UdEdit::Group { words: words.clone(), form });
                asking_entry(
                    text,
                    "",
                    prompt.holding(forms.concat()).advising("Its spelling in the text"),
                )
            }
        }
    };
    let entries = distinct(known.chain(free.take(MOST_GROUPED).skip(1).map(group)));
    let typed = move |text: &str| {
        expand(text.split_whitespace().map(Token::blank).collect(), "new".to_owned())
    };
    Picker::new(format!("The words that {form} stands for; type them, or choose"), entries)
        .completing(typed)
}
