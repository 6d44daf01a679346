//! Commands for reviewing sentences and comparing their analyses.

use crate::workbench::call::Call;
use crate::workbench::compare::Compare;
use crate::workbench::comparing::moving::{switch_layout, toggle_folding};
use crate::workbench::comparing::parses::{discriminate, pick_parse, step_parse};
use crate::workbench::comparing::pictures::export_picture;
use crate::workbench::comparing::repairs::Repairs;
use crate::workbench::explaining::astray::trace_error;
use crate::workbench::explaining::why::Why;
use crate::workbench::keymap::{Group, Scope, command};
use crate::workbench::queue::Queue;
use crate::workbench::results::Results;
use crate::workbench::review::conflicts::{dismiss_outdated, list_conflicts};
use crate::workbench::review::finding::pick_flag;
use crate::workbench::review::team::{adjudicate, show_agreement, toggle_others};
use crate::workbench::review::verdicts::{accept, flag, pick_version, skip};
use crate::workbench::review::watching::Watcher;
use crate::workbench::search::Search;
use crate::workbench::validity::Validity;

#[rustfmt::skip]
pub const VERDICTS: Group = Group { title: "Verdicts", scope: Scope::Reviewing, commands: &[
    command("accept", "a", "accept", "Accept the focused tree and move on", || Call::new(accept)),
    command("flag", "!", "flag", "Flag the sentence, with a comment", || Call::new(flag))
        .found_by("flag"),
    command("flags", "", "flags", "List the flagged sentences, with their comments",
        || Call::new(pick_flag)).found_by("flagged comments"),
    command("skip", "S", "skip", "Skip the sentence and move on", || Call::new(skip)),
    command("next-sentence", "space ]", "next", "Next sentence",
        || Call::with(Queue::step_sentence, true)),
    command("previous-sentence", "backspace [", "previous", "Previous sentence",
        || Call::with(Queue::step_sentence, false)),
    command("versions", "H", "history", "See and restore the sentence's earlier versions",
        || Call::new(pick_version)),
    command("adjudicate", "A", "adjudicate", "Adjudicate: list where annotators disagree",
        || Call::new(adjudicate)),
    command("agreement", "", "agreement", "Compare the annotators: how far each pair agree",
        || Call::new(show_agreement)).found_by("annotators agree kappa"),
    command("conflicts", "X", "conflicts",
        "Settle the conflicts: verdicts that could not be applied",
        || Call::new(list_conflicts)),
    command("ud-faults", "V", "validate", "Validate: list the places that break UD's rules",
        || Call::new(Validity::list_faults)),
    command("keep-file", "", "keep the file",
        "Settle for the file every conflict with a changed file",
        || Call::new(dismiss_outdated)),
    command("adopt", "alt-a", "take the old verdicts",
        "Take over the journals of a file that was renamed or moved",
        || Call::new(Watcher::adopt_journals)),
    command("hide-others", "", "blind", "Hide or show other annotators' verdicts",
        || Call::new(toggle_others)),
    command("queue", "Q", "order", "Order the sentences: by doubt, disagreement, length",
        || Call::new(Queue::pick_order)),
]};

#[rustfmt::skip]
pub const COMPARING: Group = Group { title: "Comparing", scope: Scope::Compare, commands: &[
    command("switch-pane", "tab backtab", "switch", "Focus the other tree",
        || Call::new(Compare::switch_pane)),
    command("next-error", "e", "error", "Next error, here or in a later sentence",
        || Call::with(Repairs::step, true)),
    command("previous-error", "E", "previous error", "Previous error",
        || Call::with(Repairs::step, false)),
    command("repair", "f", "repair", "Apply the next repair to the predicted tree",
        || Call::new(Repairs::repair)),
    command("why", "y", "why", "Enlarge the explanation, and walk its decisions",
        || Call::new(Why::toggle_focus)),
    command("hide-why", "W", "hide why", "Hide or show the explanation, for taller trees",
        || Call::new(Why::toggle_hidden)),
    command("why-not-gold", "Y", "why not gold",
        "Why not gold: the first decision that went astray",
        || Call::new(trace_error)),
    command("open-path", "o", "open in Model", "Open the decision's path in Model",
        || Call::new(Why::open_path)),
    command("next-path", ";", "next tree", "Show the path through the tree that mattered next most",
        || Call::new(Why::show_next_tree)),
    command("next-opinion", "'", "parts", "Show the next part of the decision, such as the tagger's",
        || Call::new(Why::show_next_opinion)),
    command("precedents", "^", "precedents", "Go through the places most like this decision",
        || Call::with(Why::open_precedents, 0)),
    command("next-parse", "p", "next parse", "Next of the n-best parses",
        || Call::with(step_parse, 1)),
    command("previous-parse", "P", "previous parse", "Previous of the n-best parses",
        || Call::with(step_parse, -1)),
    command("parses", "L", "parses", "List the n-best parses", || Call::new(pick_parse)),
    command("discriminate", "D", "ask me", "Choose among the n-best by answering yes or no",
        || Call::new(discriminate)),
    command("next-rival", "=", "other's tree", "Show the other system's or annotator's analysis",
        || Call::new(Results::step_rival)),
    command("pattern-from-node", "*", "find alike", "Search for nodes like this one",
        || Call::new(Search::find_alike)),
    command("layout", "v", "layout", "Switch between top-down and outline",
        || Call::new(switch_layout)),
    command("fold", "z", "fold", "Unfold or fold what the trees agree on",
        || Call::new(toggle_folding)),
    command("picture", "", "picture", "Draw the trees to a file, as SVG or LaTeX",
        || Call::new(export_picture)),
    command("hide-prediction", "|", "hide", "Hide or show the prediction, to work blind",
        || Call::new(Compare::toggle_blind)),
]};

#[rustfmt::skip]
pub const LIST: Group = Group { title: "Sentences", scope: Scope::Sentences, commands: &[
    command("sort", "s", "sort", "Sort the sentences", || Call::new(Queue::pick_order)),
    command("filter", "f", "filter", "Filter the sentences by their words, fuzzily",
        || Call::new(Queue::ask_for_filter)),
]};
