//! A case as lines of plain English, in as much detail as there is room for.

use super::case::{Case, Source};
use super::detail::Detail;
use super::labels::glosses;
use super::line::{Kind, Line, Link, run_together};
use super::path::path;
use super::precedents::Found;
use crate::learn::{Contrast, Reason, Reasons, Role, TreeNodeId};
use crate::wording::{capitalised, factor, listed, percent};

/// In nats: a reason that moves the odds by under a tenth is not worth a line.
const FAINTEST_REASON: f32 = 0.1;
/// In nats: less than this would show as odds of ×1.0.
const FAINTEST_REST: f32 = 0.049;
/// In nats: odds of ×20 fill a reason's bar, in every panel alike.
const FULL_STRENGTH: f32 = 3.0;
const REASONS_BEHIND: usize = 2;
/// Against a rival less likely than this, nothing small would change the choice.
const LEAST_RIVAL_TO_SUPPOSE: f32 = 0.001;

/// One opinion of a case, worked out.
pub struct Panel {
    pub case: Case,
    /// Its place among the case's opinions.
    pub opinion: usize,
    pub reasons: Reasons,
    /// The place among `reasons.trees` of the tree whose path shows.
    tree: usize,
    path: Vec<Line>,
    change: Option<String>,
    behind: Option<String>,
    pub precedents: Option<Found>,
}

impl Panel {
    pub fn new(case: Case, opinion: usize) -> Self {
        let reasons = case.opinions[opinion].reasons();
        let mut panel = Self {
            case,
            opinion,
            reasons,
            tree: 0,
            path: Vec::new(),
            change: None,
            behind: None,
            precedents: None,
        };
        panel.change = panel.supposed();
        panel.behind = panel.reason_behind();
        panel.path = panel.walked();
        panel
    }

    pub fn contrast(&self) -> &Contrast {
        &self.case.opinions[self.opinion]
    }

    /// Goes on to the tree that mattered next most, and says whether there is another.
    pub fn show_next_tree(&mut self) -> bool {
        self.tree = (self.tree + 1) % self.reasons.trees.len().max(1);
        self.path = self.walked();
        self.reasons.trees.len() > 1
    }

    /// The tree whose path shows.
    pub fn shown_tree(&self) -> Option<usize> {
        self.reasons.trees.get(self.tree).map(|&(tree, _)| tree)
    }

    /// That tree, and the last question on the way down it.
    pub fn path_end(&self) -> Option<(usize, TreeNodeId)> {
        let tree = self.shown_tree()?;
        let walk = self.contrast().walk(tree, &self.contrast().own)?;
        Some((tree, walk.steps.last().map_or(TreeNodeId::ROOT, |&(node, ..)| node)))
    }

    /// Where the path begins among the lines of the whole panel.
    pub fn path_line(&self) -> usize {
        let lines = self.lines(Detail::FULL, false);
        lines.iter().position(|line| Some(line) == self.path.first()).unwrap_or(0)
    }

    pub fn is_against_gold(&self) -> bool {
        let rival = self.contrast().rival.as_ref();
        self.case.gold.as_ref().zip(rival).is_some_and(|(gold, rival)| gold.name == rival.name)
    }

    /// What the two sides are called.
    fn sides(&self) -> [&'static str; 2] {
        let contrast = self.contrast();
        let is_made = contrast.own.outcome == self.case.lead().own.outcome && self.is_possible();
        match self.case.source {
            _ if self.is_against_gold() => ["chosen", "gold"],
            Source::Gold if is_made => ["gold", "rival"],
            Source::Parser | Source::Other if is_made => ["chosen", "rival"],
            _ => ["this", "rival"],
        }
    }

    /// Whether the analysis made a choice that this step could make.
    fn is_possible(&self) -> bool {
        let contrast = self.contrast();
        self.case.source == Source::Parser || contrast.own.name == contrast.decision.chosen_name()
    }

    /// The whole title, and then shorter ones for less room.
    pub fn titles(&self) -> [String; 3] {
        let Contrast { decision, own, .. } = self.contrast();
        let (topic, role) = (&decision.about.topic, decision.about.issue.role);
        let what = match role {
            Role::Tag => "has this tag",
            Role::Label => "has this label",
            Role::Place | Role::Head => "attaches where it does",
            Role::Relation => "has this relation",
            Role::Boundary => "is grouped so",
            Role::EmptyNode => "is filled so",
            Role::Antecedent => "is linked so",
            Role::FunctionTags | Role::Features => "is marked so",
            Role::Lemma => "has this lemma",
            Role::Multiword => "is split so",
        };
        [format!("Why {topic} {}", own.outcome), format!("Why {topic} {what}"), "Why".to_owned()]
    }

    /// `names_topic` is for a title that had no room to.
    pub fn lines(&self, detail: Detail, names_topic: bool) -> Vec<Line> {
        let mut lines = vec![self.headline(names_topic)];
        lines.extend(self.warnings().into_iter().map(|text| Line::new(Kind::Warning, "", text)));
        let advised = self.case.advised.iter().filter(|own| !own.is_decisive);
        lines.extend(advised.map(|own| Line::new(Kind::Plain, "Advice", own.text.clone())));
        let antecedent = self.case.antecedent.iter();
        lines.extend(antecedent.map(|link| Line::new(Kind::Plain, "Link", link.clone())));
        lines.extend(self.reason_lines(detail));
        let patterns = self.case.pattern.iter().take(detail.patterns);
        lines.extend(patterns.map(|text| Line::new(Kind::Plain, "Pattern", text.clone())));
        lines.extend(
            self.change
                .iter()
                .filter(|_| detail.change)
                .map(|text| Line::new(Kind::Plain, "If", text.clone())),
        );
        if detail.opinions {
            lines.extend(self.opinion_lines(detail.steps));
        }
        match (detail.path, detail.steps) {
            (true, true) => lines.extend(self.path.iter().cloned()),
            (true, false) => {
                // Of two candidates' ways down the tree, the first is enough.
                let steps = self.path.iter().skip(1).take_while(|line| line.kind == Kind::Item);
                lines.extend(run_together(&self.path[..self.path.len().min(1 + steps.count())]));
            }
            _ => {}
        }
        lines.extend(self.precedent_lines().into_iter().take(detail.precedents));
        if detail.glosses {
            lines.extend(glosses(self.contrast(), &lines));
        }
        lines
    }

    fn headline(&self, names_topic: bool) -> Line {
        let Contrast { decision, own, rival } = self.contrast();
        let [own_name, rival_name] = self.sides().map(capitalised);
        let topic = if names_topic { format!("{} ", decision.about.topic) } else { String::new() };
        let whose = if self.case.advised.is_some() { " by the trees" } else { "" };
        let share = percent(own.probability);
        let mut text = format!("{own_name}: {topic}{}, {share}{whose}.", own.outcome);
        match rival {
            Some(rival) => {
                text +=
                    &format!("  {rival_name}: {}, {}.", rival.outcome, percent(rival.probability))
            }
            None => text += "  Nothing else was in the running.",
        }
        Line::new(Kind::Choice, "", text)
    }

    fn warnings(&self) -> Vec<String> {
        let (contrast, mut warnings) = (self.contrast(), Vec::new());
        let decisive = self.case.advised.as_ref().filter(|own| own.is_decisive);
        warnings.extend(decisive.map(|own| own.text.clone()));
        if !self.is_possible() {
            warnings.push(format!(
                "In this analysis it {}, which the model did not consider.",
                contrast.decision.about.outcome
            ));
        }
        if let Some(opinion) = contrast.decision.about.second_opinion.filter(|_| self.opinion > 0) {
            warnings.push(format!("This is one part of the decision: {opinion}."));
        }
        let is_lost = self.case.gold.as_ref().is_some_and(|gold| gold.is_lost_to_search);
        match &self.case.gold {
            _ if self.opinion > 0 => return warnings,
            Some(_) if is_lost => warnings.push(
                "The model rates the whole gold tree higher than this one. The search lost it."
                    .to_owned(),
            ),
            Some(gold) if !self.is_against_gold() => warnings
                .push(format!("In gold it {}, which was not in the running here.", gold.outcome)),
            _ => {}
        }
        warnings.extend(self.case.mistagged.clone());
        let is_explained = is_lost || decisive.is_some();
        if contrast.margin() < 0.0 && self.case.source == Source::Parser && !is_explained {
            warnings.push(format!(
                "This step alone favours {}. It was overruled to suit the rest of the tree.",
                self.named(1)
            ));
        }
        warnings
    }

    /// A side as part of a sentence.
    fn named(&self, side: usize) -> &'static str {
        match self.sides()[side] {
            "gold" => "gold",
            "rival" => "the rival",
            "chosen" => "the choice made",
            _ => "this",
        }
    }

    /// The strongest reasons. A reader asks why the leader won, so two for it come before each one
    /// against it, and those for it are listed first.
    pub fn shown_reasons(&self, most: usize) -> Vec<&Reason> {
        let telling =
            self.reasons.reasons.iter().filter(|reason| reason.amount.abs() >= FAINTEST_REASON);
        let leads = self.contrast().margin() >= 0.0;
        let (mut pro, mut contra): (Vec<_>, Vec<_>) =
            telling.partition(|reason| (reason.amount > 0.0) == leads);
        contra.truncate((most / 3).max(most.saturating_sub(pro.len())));
        pro.truncate(most - contra.len());
        pro.extend(contra);
        pro
    }

    /// The lead that some reasons leave unexplained.
    pub fn rest(&self, shown: &[&Reason]) -> f32 {
        let all = self.reasons.untold
            + self.reasons.reasons.iter().map(|reason| reason.amount).sum::<f32>();
        all - shown.iter().map(|reason| reason.amount).sum::<f32>()
    }

    fn reason_lines(&self, detail: Detail) -> Vec<Line> {
        let shown = self.shown_reasons(detail.reasons);
        let rest = self.rest(&shown);

        let line = |text: &str, amount: f32| {
            let (kind, side) = if amount >= 0.0 { (Kind::For, 0) } else { (Kind::Against, 1) };
            let text = format!("{} (odds {}).", capitalised(text), factor(amount));
            Line {
                strength: Some((amount.abs() / FULL_STRENGTH).min(1.0)),
                ..Line::new(kind, self.sides()[side], text)
            }
        };
        let reason = |reason: &&Reason| {
            let behind =
                self.behind.as_ref().filter(|_| self.reasons.reasons.first() == Some(reason));
            Line {
                link: reason.place.map(|(tree, node)| Link::Question(tree, node)),
                ..line(behind.unwrap_or(&reason.text), reason.amount)
            }
        };
        let mut lines: Vec<Line> = shown.iter().map(reason).collect();
        if rest.abs() >= FAINTEST_REST
            && self.contrast().rival.is_some()
            && !self.reasons.reasons.is_empty()
        {
            let is_diffuse = rest * self.contrast().margin() > 0.0
                && shown.iter().all(|reason| reason.amount.abs() < rest.abs());
            let others = self.reasons.reasons.len() - shown.len();
            let text = match others {
                0 | 1 => "everything else".to_owned(),
                _ if shown.is_empty() => format!("{others} reasons, taken together"),
                _ if is_diffuse => format!("no one reason decides: {others} smaller ones add up"),
                _ => format!("the other {others} reasons, taken together"),
            };
            lines.push(line(&text, rest));
        }
        lines
    }

    fn supposed(&self) -> Option<String> {
        let contrast = self.contrast();
        let least = contrast.rival.as_ref()?.probability.min(contrast.own.probability);
        let found = (least >= LEAST_RIVAL_TO_SUPPOSE).then(|| contrast.counterfactual())??;
        let winner = self.named(usize::from(contrast.margin() >= 0.0));
        Some(format!("{}, {winner} would win.", listed(&found.suppositions, "and")))
    }

    fn opinion_lines(&self, each_apart: bool) -> Vec<Line> {
        let shown = self.contrast();
        let others = self.case.opinions.iter().enumerate().filter(|&(at, _)| at != self.opinion);
        let line = |(at, other): (usize, &Contrast)| {
            let about = &other.decision.about;
            let who = about.second_opinion.unwrap_or(match about.issue.role {
                Role::Tag => "the tagger alone",
                Role::Place | Role::Label => "reading from left to right",
                _ => "the last pass",
            });
            let rival = other
                .rival
                .as_ref()
                .filter(|rival| shown.rival.as_ref().is_some_and(|own| own.name == rival.name));
            let rival =
                rival.map(|rival| format!(" and {} {}", self.named(1), percent(rival.probability)));
            let (who, share) = (capitalised(who), percent(other.own.probability));
            let text = match other.own.outcome == shown.own.outcome {
                true => {
                    format!("{who} gives {} {share}{}.", self.named(0), rival.unwrap_or_default())
                }
                false => {
                    format!("{who} is {share} sure that {} {}.", about.topic, other.own.outcome)
                }
            };
            Line::new(Kind::Plain, "Also", text).linked(Link::Opinion(at))
        };
        let lines: Vec<Line> = others.map(line).collect();
        if each_apart { lines } else { run_together(&lines).into_iter().collect() }
    }

    fn walked(&self) -> Vec<Line> {
        path(self.contrast(), &self.reasons, self.tree, [0, 1].map(|side| self.named(side)))
    }

    /// Where the main reason is only that an earlier parse chose so, this says why that one did.
    fn reason_behind(&self) -> Option<String> {
        let contrast = self.contrast();
        let main =
            self.reasons.reasons.first().filter(|main| main.is_statistic && main.amount > 0.0);
        main.filter(|_| contrast.decision.about.issue.role == Role::Head && self.opinion == 0)?;
        let agreeing = self
            .case
            .opinions
            .iter()
            .skip(1)
            .filter(|other| other.own.outcome == contrast.own.outcome);
        let earlier = agreeing.max_by(|a, b| a.margin().total_cmp(&b.margin()))?;
        let reasons = earlier.reasons().reasons.into_iter();
        let facts =
            reasons.filter(|reason| reason.amount >= FAINTEST_REASON && !reason.is_statistic);
        let facts: Vec<String> = facts.take(REASONS_BEHIND).map(|reason| reason.text).collect();
        (!facts.is_empty()).then(|| {
            format!(
                "{}; in the parser's rough first pass, that pointed to this head",
                facts.join(", and ")
            )
        })
    }

    fn precedent_lines(&self) -> Vec<Line> {
        let Some(found) = self.precedents.as_ref().filter(|found| !found.0.is_empty()) else {
            return Vec::new();
        };
        let [own, rival] = [0, 1].map(|side| found.0.iter().filter(|own| own.side == side).count());
        let mut text = format!(
            "Of {} similar places in this treebank, {own} went like {} and {rival} like {}.",
            found.0.len(),
            self.named(0),
            self.named(1)
        );
        if self.is_against_gold() && found.all_side_with_the_first() {
            text += " So gold may be wrong here.";
        }
        let each = found.0.iter().enumerate().map(|(at, precedent)| {
            let text = format!("In sentence {}, {}.", precedent.sentence + 1, precedent.title);
            Line::new(Kind::Item, "", text).linked(Link::Precedent(at))
        });
        std::iter::once(Line::new(Kind::Plain, "Like this", text)).chain(each).collect()
    }
}
