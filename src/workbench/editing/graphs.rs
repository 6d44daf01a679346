//! Heads, columns and bunsetsu.

use crate::treebank::DependencyGraph;
use crate::treebank::dependency::{Column, Head, Token};
use crate::treebank::edit::{Edit, Side, Version};
use crate::workbench::popup::{Action, Entry, Picker, Prompt};
use crate::workbench::{Outcome, Problem, Workbench, percentage};

impl Workbench {
    fn unit(&mut self) -> Result<(DependencyGraph, usize), Problem> {
        let Version { annotation, item } = self.editable()?;
        Ok((annotation.dependencies().ok_or("There are no dependencies here")?.clone(), item))
    }

    pub(in crate::workbench) fn pick_head(&mut self) -> Outcome {
        let (graph, unit) = self.unit()?;
        let others = (0..graph.units().len()).filter(|&other| other != unit).map(Head::Unit);
        let mut heads: Vec<_> =
            others.chain([Head::Root]).map(|head| (head, self.link_probability(unit, head))).collect();
        heads.sort_by(|a, b| b.1.unwrap_or(-1.0).total_cmp(&a.1.unwrap_or(-1.0)));
        let present = graph.units()[unit].head;
        // With no model's ranking to go by, the search begins where the head is now.
        let first = heads.iter().position(|&entry| entry == (present, None)).unwrap_or(0);
        let entry = |(head, probability): (Head, Option<f32>)| {
            let (text, is_below) = match head {
                Head::Unit(head) => (
                    format!("{} {}", head + 1, graph.units()[head].text()),
                    graph.ancestors(head).any(|above| above == unit),
                ),
                _ => ("0 root".to_owned(), false),
            };
            let detail = match probability {
                _ if is_below => "would make a cycle".to_owned(),
                _ if head == present => "as it is".to_owned(),
                Some(probability) => percentage(probability),
                None => String::new(),
            };
            Entry::new(text, detail, Action::Edit(Edit::SetHead { unit, head }))
        };
        let title = format!("The head of {}", graph.units()[unit].text());
        self.pick(Picker::new(title, heads.into_iter().map(entry).collect()).docked().selecting(first))
    }

    pub(in crate::workbench) fn shift_head(&mut self, side: Side) -> Outcome {
        let (graph, unit) = self.unit()?;
        let from = if let Head::Unit(head) = graph.units()[unit].head { head } else { unit };
        let mut open = (0..graph.units().len())
            .filter(|&head| head != unit && graph.ancestors(head).all(|above| above != unit));
        let head =
            if side == Side::Left { open.rfind(|&head| head < from) } else { open.find(|&head| head > from) };
        self.edit(&Edit::SetHead { unit, head: Head::Unit(head.ok_or("There is no head further that way")?) })
    }

    pub(in crate::workbench) fn edit_column(&mut self) -> Outcome {
        let (graph, unit) = self.unit()?;
        let mut entries = Vec::new();
        for (token, Token { form, .. }) in graph.units()[unit].tokens.iter().enumerate() {
            for &column in Column::all(graph.kind()) {
                let value = graph.column(unit, token, column).unwrap_or_default().to_owned();
                let (title, detail) = (format!("{} of {form}", column.name()), value.clone());
                let set = move |workbench: &mut Self, value: &str| {
                    workbench.edit(&Edit::SetColumn { unit, token, column, value: value.to_owned() })
                };
                let text = title.clone();
                let ask = move |workbench: &mut Self| workbench.ask(Prompt::new(&title, set).holding(&value));
                entries.push(Entry::new(text, detail, Action::run(ask)));
            }
        }
        self.pick(Picker::new("Edit a column", entries).docked())
    }

    pub(super) fn split_bunsetsu(&mut self, graph: &DependencyGraph, unit: usize) -> Outcome {
        let forms: Vec<&str> = graph.units()[unit].tokens.iter().map(|token| token.form.as_str()).collect();
        let entry = |token: usize| {
            let text = format!("{} | {}", forms[..token].concat(), forms[token..].concat());
            Entry::new(text, "", Action::Edit(Edit::Split { unit, token }))
        };
        if forms.len() < 2 {
            return Err("This bunsetsu is a single morpheme".into());
        }
        self.pick(Picker::new("Split the bunsetsu", (1..forms.len()).map(entry).collect()).docked())
    }
}
