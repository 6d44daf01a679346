//! Choosing labels, tags and relations: the model's likeliest first, then the treebank's commonest.

use crate::treebank::edit::{Edit, Run, Version};
use crate::treebank::{Annotation, Label, NodeId, PhraseTree};
use crate::workbench::inventory::{Stock, without_indices};
use crate::workbench::popup::{Action, Entry, Picker};
use crate::workbench::{Outcome, Workbench, item, percentage, thousands};

/// Beyond this many words, replaying a sentence to rank labels would hold up the key.
const LONGEST_RANKED: usize = 120;

impl Workbench {
    /// The model's probability for each label that an item could have.
    fn opinions(&self, Version { annotation, item }: &Version) -> Vec<(String, f32)> {
        let Some(model) = self.predictions.parser().filter(|_| !self.compare.is_blind) else {
            return Vec::new();
        };
        let replay = || {
            let mut decisions =
                (annotation.words().len() <= LONGEST_RANKED).then(|| model.explain(annotation))?;
            decisions.retain(|decision| item::of_subject(annotation, decision.subject) == *item);
            Some(decisions)
        };
        let decisions = self.why.decisions_of(annotation, *item).or_else(replay).unwrap_or_default();
        let label = item::label(annotation, *item);
        let mut explained = decisions.iter().rev().map(|decision| decision.explain());
        let found = explained
            .find(|explanation| [label, Label::category_of(label)].contains(&&*explanation.chosen.name));
        found
            .into_iter()
            .flat_map(|explanation| explanation.choices)
            .map(|choice| (choice.name, choice.probability))
            .collect()
    }

    fn pick_label(
        &mut self,
        title: String,
        stock: Stock,
        current: &str,
        opinions: Vec<(String, f32)>,
        edit: impl Fn(String) -> Edit + 'static,
    ) -> Outcome {
        let known = self.inventory.names(stock);
        let seen =
            |name: &str| known.iter().find(|&&(other, _)| other == name).map_or(0, |&(_, count)| count);
        let entry =
            |name: &str, detail: String| Entry::new(name, detail, Action::Edit(edit(name.to_owned())));
        let ranked = opinions.iter().map(|(name, probability)| {
            entry(name, format!("{:>6} {:>8} seen", percentage(*probability), thousands(seen(name))))
        });
        let rest = known.iter().filter(|(name, _)| opinions.iter().all(|(other, _)| other != name));
        let entries =
            ranked.chain(rest.map(|&(name, count)| entry(name, format!("{} seen", thousands(count)))));
        let entries = entries.filter(|entry| entry.text != current).collect();
        let typed = move |text: &str| Entry::new(text, "new", Action::Edit(edit(text.to_owned())));
        self.pick(Picker::new(title, entries).docked().or_spelled(typed))
    }

    pub(in crate::workbench) fn relabel(&mut self) -> Outcome {
        let working = self.editable()?;
        let (item, title) =
            (working.item, format!("Relabel {}", item::describe(&working.annotation, working.item)));
        let (stock, functions) = match &*working.annotation {
            Annotation::Phrases(tree) if tree.is_phrase(NodeId::new(item)) => {
                (Stock::Labels, Label::parse(tree.text(NodeId::new(item))).functions.join("-"))
            }
            Annotation::Dependencies(_) => (Stock::Relations, String::new()),
            _ => (Stock::Tags, String::new()),
        };
        let old = Label::category_of(item::label(&working.annotation, item)).to_owned();
        // Another category keeps the function tags. The same one, chosen bare, drops them.
        let relabel = move |label: String| {
            let keeps = !functions.is_empty() && label != old && Label::category_of(&label) == label;
            Edit::Relabel { item, label: if keeps { format!("{label}-{functions}") } else { label } }
        };
        let current = without_indices(item::label(&working.annotation, item));
        self.pick_label(title, stock, &current, self.opinions(&working), relabel)
    }

    pub(super) fn pick_bracket_label(&mut self, tree: &PhraseTree, run: Run) -> Outcome {
        let trial = self.inventory.names(Stock::Labels).first().map_or("NP", |&(name, _)| name).to_owned();
        let wrapped = Edit::Wrap { run, label: trial }.apply(self.working()?)?.after;
        let words = wrapped
            .annotation
            .phrases()
            .filter(|_| !tree.is_leaf(run.first))
            .map(|_| item::words(&wrapped.annotation, wrapped.item));
        let title = format!("Bracket {} as", words.unwrap_or_default());
        self.pick_label(title, Stock::Labels, "", self.opinions(&wrapped), move |label| Edit::Wrap {
            run,
            label,
        })
    }

    pub(in crate::workbench) fn toggle_function(&mut self) -> Outcome {
        let (tree, node) = self.phrase()?;
        let has = Label::parse(tree.text(node)).functions;
        let toggle =
            move |function: &str| Action::Edit(Edit::ToggleFunction { node, function: function.to_owned() });
        let others =
            self.inventory.names(Stock::Functions).into_iter().filter(|(name, _)| !has.contains(name));
        let others =
            others.map(|(name, count)| Entry::new(name, format!("{} seen", thousands(count)), toggle(name)));
        let entries =
            has.iter().map(|&name| Entry::new(name, "remove", toggle(name))).chain(others).collect();
        let picker = Picker::new(format!("Function tags of {}", tree.text(node)), entries);
        self.pick(picker.docked().or_spelled(move |text| Entry::new(text, "new", toggle(text))))
    }
}
