//! An adviser's part in a decision, in words.

use super::replay::Replay;
use crate::learn::{Decision, Role};
use crate::wording::percent;

#[derive(Clone, Debug)]
pub struct Advised {
    /// Whether the trees alone would have chosen otherwise.
    pub is_decisive: bool,
    pub text: String,
}

/// `gold` is gold's decision on the same issue, if it differs. `is_models_best` says that the
/// model itself chose what the replay has.
pub(super) fn advised(
    replay: &Replay,
    decision: &Decision,
    gold: Option<&Decision>,
    is_models_best: bool,
) -> Option<Advised> {
    let about = &decision.about;
    let mut sureness = format!("gives this {}", percent(decision.advice?));
    if let Some(gold) = gold.and_then(|gold| gold.advice) {
        sureness += &format!(" and gold {}", percent(gold));
    }
    let alone = match replay.unadvised()?.on(&about.issue).next() {
        Some(own) if own.about.outcome == about.outcome => None,
        Some(own) => Some(format!("By the trees alone, it {}.", own.about.outcome)),
        None if about.issue.role == Role::Relation => {
            Some("By the trees alone, it has another head.".to_owned())
        }
        None => Some("The trees alone build no such phrase.".to_owned()),
    };
    let is_decisive = is_models_best && alone.is_some();
    let text = match alone {
        Some(alone) if is_decisive && decision.advice >= Some(0.5) => {
            format!("The adviser decided: it {sureness}. {alone}")
        }
        Some(alone) if is_decisive => {
            format!("The advice tipped this, though the adviser {sureness}. {alone}")
        }
        Some(alone) => format!("The adviser {sureness}. {alone}"),
        None => format!("The adviser {sureness}. The trees alone choose the same."),
    };
    Some(Advised { is_decisive, text })
}
