//! Commands for judging sentences and comparing their analyses.

use super::{Group, Scope, command};
use crate::workbench::Workbench;

#[rustfmt::skip]
pub const VERDICTS: Group = Group { title: "Verdicts", scope: Scope::Reviewing, commands: &[
    command("accept", "a", "accept", "Accept the focused tree and move on", Workbench::accept),
    command("flag", "!", "flag", "Flag the sentence, with a comment", Workbench::flag),
    command("skip", "S", "skip", "Skip the sentence and move on", Workbench::skip),
    command("next-sentence", "space ]", "next", "Next sentence", |w| w.step_sentence(true)),
    command("previous-sentence", "backspace [", "previous", "Previous sentence", |w| w.step_sentence(false)),
    command("versions", "H", "history", "See and restore the sentence's earlier versions", Workbench::pick_version),
    command("adjudicate", "A", "adjudicate", "Adjudicate: list where annotators disagree", Workbench::adjudicate),
    command("hide-others", "", "blind", "Hide or show other annotators' verdicts", Workbench::toggle_others),
    command("queue", "Q", "order", "Order the sentences: by doubt, disagreement, length", Workbench::pick_order),
]};

#[rustfmt::skip]
pub const COMPARING: Group = Group { title: "Comparing", scope: Scope::Compare, commands: &[
    command("switch-pane", "tab backtab", "switch", "Focus the other tree", Workbench::switch_pane),
    command("next-error", "e", "error", "Next error, here or in a later sentence", |w| w.step_errors(true)),
    command("previous-error", "E", "previous error", "Previous error", |w| w.step_errors(false)),
    command("repair", "f", "repair", "Apply the next repair to the predicted tree", Workbench::repair),
    command("why", "y", "why", "Enlarge the explanation, and walk its decisions", Workbench::focus_why),
    command("hide-why", "W", "hide why", "Hide or show the explanation, for taller trees", Workbench::toggle_why),
    command("why-not-gold", "Y", "why not gold", "Why not gold: the first decision that went astray", Workbench::why_not_gold),
    command("open-path", "o", "open in Model", "Open the decision's path in Model", Workbench::open_path),
    command("next-parse", "p", "next parse", "Next of the n-best parses", |w| w.step_parse(1)),
    command("previous-parse", "P", "previous parse", "Previous of the n-best parses", |w| w.step_parse(-1)),
    command("parses", "L", "parses", "List the n-best parses", Workbench::pick_parse),
    command("discriminate", "D", "ask me", "Choose among the n-best by answering yes or no", Workbench::discriminate),
    command("next-rival", "=", "other's tree", "Show the other system's or annotator's analysis", Workbench::step_rival),
    command("pattern-from-node", "*", "find alike", "Search for nodes like this one", Workbench::search_from_node),
    command("layout", "v", "layout", "Switch between top-down and outline", Workbench::switch_layout),
    command("fold", "z", "fold", "Unfold or fold what the trees agree on", Workbench::toggle_folding),
    command("picture", "", "picture", "Draw the trees to a file, as SVG or LaTeX", Workbench::export_picture),
    command("hide-prediction", "|", "hide", "Hide or show the prediction, to work blind", Workbench::toggle_blind),
]};

#[rustfmt::skip]
pub const LIST: Group = Group { title: "Sentences", scope: Scope::Sentences, commands: &[
    command("sort", "s", "sort", "Sort the sentences", Workbench::pick_order),
    command("filter", "f", "filter", "Filter the sentences by their words, fuzzily", Workbench::ask_for_filter),
]};
