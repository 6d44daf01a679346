//! Moves: a run of sisters leaves the edge of some brackets, or joins the edge of others, or both.

use std::ops::Range;

use super::shape::{Child, Shape};
use super::{Key, Repairs};
use crate::score::brackets::Bracket;

/// Where the children at one edge of a run can go.
#[derive(Clone, Debug)]
pub struct Route {
    pub is_leftward: bool,
    /// The brackets that they leave, from the lowest.
    left: Vec<usize>,
    /// The brackets that they join, from the highest.
    joined: Vec<usize>,
    /// The node that holds them before and after.
    above: usize,
}

#[derive(Clone, Debug)]
pub struct Move {
    pub source: usize,
    /// Positions among the source's children.
    pub run: Range<usize>,
    pub span: Range<usize>,
    pub route: Route,
    /// Brackets that would be left over a lone child of their own label, and so go.
    collapsed: Vec<usize>,
    /// A gold bracket that the run gets in its new place.
    wrapper: Option<usize>,
    pub gain: i32,
}

impl Route {
    pub fn target(&self) -> usize {
        self.joined.last().copied().unwrap_or(self.above)
    }

    /// The brackets that change when the words of `span` move, each with its new extent.
    fn changes<'a>(
        &self,
        current: &[Bracket<'a>],
        span: &Range<usize>,
    ) -> impl Iterator<Item = (usize, Bracket<'a>)> {
        let edge = if self.is_leftward { span.end } else { span.start };
        let moved = move |at: usize, moves_start: bool| match moves_start {
            true => (at, Bracket { start: edge, ..current[at] }),
            false => (at, Bracket { end: edge, ..current[at] }),
        };
        let left = self.left.iter().map(move |&at| moved(at, self.is_leftward));
        left.chain(self.joined.iter().map(move |&at| moved(at, !self.is_leftward)))
    }
}

impl<'a> Repairs<'a> {
    /// The move that mends the most brackets. Of equal ones, that which touches the fewest.
    pub(super) fn best_move(&self, shape: &Shape, missing: &[usize]) -> Option<Move> {
        let mut best: Option<Move> = None;
        let merit = |moved: &Move| {
            (moved.gain, std::cmp::Reverse(moved.route.left.len() + moved.route.joined.len()))
        };
        for (source, children) in shape.children.iter().enumerate() {
            for (edge, is_leftward) in
                (0..children.len()).flat_map(|edge| [(edge, true), (edge, false)])
            {
                let runs = || {
                    let runs = (0..children.len())
                        .map(move |far| if is_leftward { edge..far + 1 } else { far..edge + 1 });
                    runs.filter(|run| !run.is_empty() && run.len() < children.len())
                };
                for route in self.routes(shape, source, edge, is_leftward) {
                    for moved in
                        runs().filter_map(|run| self.try_move(shape, source, run, &route, missing))
                    {
                        if best.as_ref().is_none_or(|best| merit(&moved) > merit(best)) {
                            best = Some(moved);
                        }
                    }
                }
            }
        }
        best
    }

    /// Up through the brackets that end at this edge, and down into those that begin beside it.
    /// Only a wrong bracket is worth leaving first, or joining last.
    fn routes(&self, shape: &Shape, source: usize, edge: usize, is_leftward: bool) -> Vec<Route> {
        let mut routes = Vec::new();
        let mut route = Route { is_leftward, left: Vec::new(), joined: Vec::new(), above: source };
        let mut position = edge;
        let mut neighbour = loop {
            let beside = if is_leftward { position.checked_sub(1) } else { Some(position + 1) };
            match (
                beside.and_then(|beside| shape.children[route.above].get(beside)),
                shape.places.get(route.above),
            ) {
                (Some(neighbour), _) => break neighbour,
                (None, None) => return routes,
                (None, Some(&place)) => {
                    route.left.push(route.above);
                    (route.above, position) = place;
                    routes.extend(self.is_extra(source).then(|| route.clone()));
                }
            }
        };
        while let &Child { bracket: Some(bracket), .. } = neighbour {
            route.joined.push(bracket);
            routes.extend(self.is_extra(bracket).then(|| route.clone()));
            let children = &shape.children[bracket];
            neighbour = &children[if is_leftward { children.len() - 1 } else { 0 }];
        }
        routes
    }

    fn try_move(
        &self,
        shape: &Shape,
        source: usize,
        run: Range<usize>,
        route: &Route,
        missing: &[usize],
    ) -> Option<Move> {
        let children = &shape.children[source];
        let span = children[run.start].span.start..children[run.end - 1].span.end;
        let mut steps: Vec<(Key<'a>, i32)> = Vec::new();
        for (at, after) in route.changes(&self.current, &span) {
            steps.extend([(self.current[at].key(), 1), (after.key(), -1)]);
        }
        let mut gain = self.gain(&steps);

        // The source is left with one child, or the node above is filled by the one that was
        // joined.
        let rest = if route.is_leftward { &children[run.end..] } else { &children[..run.start] };
        let lone = |bracket: usize, span: Range<usize>| {
            (span.start, span.end, self.current[bracket].label)
        };
        let emptied = match rest {
            [Child { bracket: Some(only), span }] if !route.left.is_empty() => {
                Some((source, lone(*only, span.clone())))
            }
            _ => None,
        };
        let filled = route
            .changes(&self.current, &span)
            .nth(route.left.len())
            .map(|(_, after)| (route.above, after.key()));
        let filled = filled.filter(|(above, key)| {
            self.current.get(*above).is_some_and(|above| above.key() == *key)
        });
        let mut collapsed = Vec::new();
        for (bracket, key) in emptied
            .into_iter()
            .chain(filled)
            .filter(|(bracket, key)| self.current[*bracket].label == key.2)
        {
            steps.push((key, 1));
            match self.gain(&steps) {
                better if better > gain => {
                    (gain, collapsed) = (better, [collapsed, vec![bracket]].concat())
                }
                _ => _ = steps.pop(),
            }
        }
        if gain <= 0 {
            return None;
        }
        let wrapper = missing.iter().copied().find(|&gold| self.gold[gold].span() == span);
        gain += i32::from(wrapper.is_some());
        Some(Move { source, run, span, route: route.clone(), collapsed, wrapper, gain })
    }

    /// How many fewer brackets are wrong after some changes to the balance.
    fn gain(&self, steps: &[(Key<'a>, i32)]) -> i32 {
        let gain = |(at, &(key, step)): (usize, &(Key, i32))| {
            let earlier =
                steps[..at].iter().filter(|earlier| earlier.0 == key).map(|earlier| earlier.1);
            let before = self.wanted(key) + earlier.sum::<i32>();
            before.abs() - (before + step).abs()
        };
        steps.iter().enumerate().map(gain).sum()
    }

    pub(super) fn apply_move(&mut self, moved: &Move) {
        let before = self.current.clone();
        for (at, after) in moved.route.changes(&before, &moved.span) {
            self.current[at] = after;
        }
        let kept = self.current.iter().enumerate().filter(|(at, _)| !moved.collapsed.contains(at));
        self.current = moved
            .wrapper
            .map(|gold| self.gold[gold])
            .into_iter()
            .chain(kept.map(|(_, own)| *own))
            .collect();
    }
}
