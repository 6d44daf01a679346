//! Follows a plan through one sentence by backtracking.

use super::constraint::{Constraint, Node};
use super::plan::{Candidates, Plan, Step};
use super::sentence::{ANCHOR, Sentence};
use crate::query::matcher::{BUDGET, TooCostly};

/// A `with` or a `without`.
#[derive(Clone, Debug)]
pub(super) struct Filter {
    pub plan: Plan,
    pub must_match: bool,
}

pub(super) struct Search<'a> {
    sentence: &'a Sentence<'a>,
    /// Where each node that is placed stands.
    positions: Vec<usize>,
    /// The positions that injective nodes hold.
    is_taken: Vec<bool>,
    /// For each node and position, whether the node's own constraints hold there, once it is known.
    fits: Vec<Option<bool>>,
    work: usize,
}

/// What to do once a plan's nodes are all placed. It returns whether the search is over.
type Then<'t, 'a> = &'t mut dyn FnMut(&mut Search<'a>) -> Result<bool, TooCostly>;

impl<'a> Search<'a> {
    pub fn new(sentence: &'a Sentence<'a>, node_count: usize) -> Self {
        Self {
            sentence,
            positions: vec![ANCHOR; node_count],
            is_taken: vec![false; sentence.size()],
            fits: vec![None; node_count * sentence.size()],
            work: 0,
        }
    }

    /// Shows `visit` each matching that passes the filters, until it returns false.
    pub fn run(
        mut self,
        pattern: &Plan,
        filters: &[Filter],
        visit: &mut dyn FnMut(&[usize]) -> bool,
    ) -> Result<(), TooCostly> {
        self.follow(pattern, &mut |search| {
            for filter in filters {
                if search.follow(&filter.plan, &mut |_| Ok(true))? != filter.must_match {
                    return Ok(false);
                }
            }
            Ok(!visit(&search.positions))
        })?;
        Ok(())
    }

    fn follow(&mut self, plan: &Plan, then: Then<'_, 'a>) -> Result<bool, TooCostly> {
        self.work += 1;
        Ok(self.all_hold(&plan.opening) && self.place(&plan.steps, then)?)
    }

    fn place(&mut self, steps: &[Step], then: Then<'_, 'a>) -> Result<bool, TooCostly> {
        let Some((step, later)) = steps.split_first() else { return then(self) };
        let mut next = self.first(step.candidates);
        while let Some(at) = next {
            next = self.after(step.candidates, at);
            self.work += 1;
            if self.work > BUDGET {
                return Err(TooCostly);
            }
            let was_taken = self.is_taken[at];
            self.positions[step.node] = at;
            if step.is_injective && was_taken
                || !self.fits_alone(step.node, &step.own)
                || !self.all_hold(&step.shared)
            {
                continue;
            }
            self.is_taken[at] |= step.is_injective;
            let is_over = self.place(later, then)?;
            self.is_taken[at] = was_taken;
            if is_over {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn first(&self, candidates: Candidates) -> Option<usize> {
        match candidates {
            Candidates::HeadOf(node) => self.sentence.head(self.positions[node]),
            Candidates::After(node) => self.after(Candidates::Anywhere, self.positions[node]),
            Candidates::Before(node) => self.positions[node].checked_sub(1),
            Candidates::DependentsOf(node) => self.sentence.first_dependent(self.positions[node]),
            Candidates::Anywhere => Some(ANCHOR),
        }
    }

    fn after(&self, candidates: Candidates, at: usize) -> Option<usize> {
        match candidates {
            Candidates::DependentsOf(_) => self.sentence.next_sister(at),
            Candidates::Anywhere => Some(at + 1).filter(|&next| next < self.sentence.size()),
            Candidates::HeadOf(_) | Candidates::After(_) | Candidates::Before(_) => None,
        }
    }

    fn fits_alone(&mut self, node: Node, own: &[Constraint]) -> bool {
        let slot = node * self.sentence.size() + self.positions[node];
        let fits = self.fits[slot].unwrap_or_else(|| self.all_hold(own));
        self.fits[slot] = Some(fits);
        fits
    }

    fn all_hold(&mut self, constraints: &[Constraint]) -> bool {
        constraints.iter().all(|it| it.holds(self.sentence, &self.positions, &mut self.work))
    }
}
