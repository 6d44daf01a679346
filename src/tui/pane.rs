//! Paints a drawing of a tree, with its cursor, marks and lights.

use ratatui::layout::Rect;

use super::canvas::Canvas;
use crate::treebank::edit::{Links, Run};
use crate::treebank::{Annotation, NodeId};
use crate::workbench::diff::Mark;
use crate::workbench::drawing::{
    Drawing, Ink, Piece, Signs, centred, char_width, is_right_to_left, width,
};
use crate::workbench::popup::Letters;
use crate::workbench::{Pane, Target, Workbench, item};

/// How each item of one drawing stands out.
#[derive(Default)]
pub struct Lighting<'a> {
    signs: Signs<'a>,
    pane: Option<Pane>,
    cursor: Option<usize>,
    twin: Option<usize>,
    /// The items under the cursor or the selection.
    held: std::ops::Range<usize>,
    selected: Vec<usize>,
    /// Those that share an index with the cursor, or its head.
    linked: Vec<usize>,
    lit: Vec<usize>,
    letters: Option<&'a Letters>,
}

impl<'a> Lighting<'a> {
    pub fn of(workbench: &'a Workbench, pane: Pane, annotation: &Annotation) -> Self {
        let compare = &workbench.compare;
        let is_focused = compare.cursor().0 == pane;
        let here = if is_focused { Some(compare.cursor().1) } else { compare.twin() };
        let here = here.filter(|&here| here < item::count(annotation));
        let mut lighting = Self {
            signs: workbench.viewer().signs(pane),
            pane: Some(pane),
            lit: workbench.lit(pane),
            letters: workbench.letters().filter(|_| is_focused),
            ..Self::default()
        };
        let Some(here) = here else { return lighting };
        *if is_focused { &mut lighting.cursor } else { &mut lighting.twin } = Some(here);
        lighting.held = here..here + 1;
        match annotation {
            Annotation::Phrases(tree) => {
                let node = NodeId::new(here);
                let run = if is_focused { compare.run(tree) } else { Run::single(node) };
                lighting.held = run.first.index()
                    ..tree.subtree(run.last).last().map_or(0, |last| last.index() + 1);
                lighting.selected =
                    run.nodes(tree).map(NodeId::index).filter(|_| is_focused).collect();
                let partners = Links::of(tree).partners(tree, node);
                lighting.linked = partners
                    .into_iter()
                    .map(|partner| item::settle(annotation, partner.index()))
                    .collect();
            }
            Annotation::Dependencies(graph) => {
                lighting.linked = graph.ancestors(here).take(1).collect()
            }
            _ => {}
        }
        lighting
    }

    fn mark_scope(&self, item: usize) -> Option<&'static str> {
        match self.signs.mark(item) {
            Mark::Same => None,
            Mark::Detail => Some("diff.detail"),
            Mark::Label => Some("diff.label"),
            Mark::Unmatched => {
                Some(if self.signs.is_prediction { "diff.extra" } else { "diff.missing" })
            }
        }
    }

    /// The scopes of a piece, each laid over the one before.
    fn scopes(&self, piece: &Piece) -> [Option<&'static str>; 3] {
        let is_held = piece.item.is_some_and(|item| self.held.contains(&item));
        let ink = match piece.ink {
            Ink::Line if is_held => "tree.line.lit",
            Ink::Word if is_held => "tree.word.lit",
            Ink::Line => "tree.line",
            Ink::Word => "tree.word",
            Ink::Phrase => "tree.phrase",
            Ink::Tag => "tree.tag",
            Ink::Empty => "tree.empty",
            Ink::Faint => "faint",
        };
        let Some(item) = piece.item else { return [Some(ink), None, None] };
        let difference = match piece.ink {
            Ink::Line => self.mark_scope(item).filter(|_| self.signs.mark(item) == Mark::Unmatched),
            Ink::Word | Ink::Faint => None,
            _ => self.mark_scope(item).or(self.signs.is_doubtful(item).then_some("tree.doubt")),
        };
        let emphasis = match () {
            () if piece.is_anchor
                && (self.cursor == Some(item) || self.selected.contains(&item)) =>
            {
                Some("cursor")
            }
            () if piece.ink != Ink::Line && self.lit.contains(&item) => Some("match"),
            () if piece.is_anchor && self.twin == Some(item) => Some("twin"),
            () if piece.ink != Ink::Line
                && piece.ink != Ink::Faint
                && self.linked.contains(&item) =>
            {
                Some("tree.link")
            }
            () => None,
        };
        [Some(ink), difference, emphasis]
    }
}

/// The column and row of a drawing that show first, so that `focus` is in view. A drawing that is
/// smaller than its area starts before zero if it is to be centred.
pub fn origin(
    drawing: &Drawing,
    focus: Option<usize>,
    area: Rect,
    is_centred: bool,
) -> (isize, isize) {
    let (y, x) =
        focus.and_then(|item| drawing.anchor(item)).map_or((0, 0), |(y, piece)| (y, piece.x));
    let along = |at: usize, size: usize, room: u16| match usize::from(room).checked_sub(size) {
        Some(spare) if is_centred => -(spare as isize / 2),
        _ => centred(at, size, usize::from(room)) as isize,
    };
    (
        if is_centred { along(x, drawing.width(), area.width) } else { 0 },
        along(y, drawing.rows.len(), area.height),
    )
}

pub fn paint(
    canvas: &mut Canvas,
    area: Rect,
    drawing: &Drawing,
    lighting: &Lighting,
    (left, top): (isize, isize),
) {
    let (mut pointer, mut lettered) = (None, Vec::<(usize, Rect)>::new());
    for (y, pieces) in
        drawing.rows.iter().enumerate().skip(top.max(0) as usize).take(usize::from(area.height))
    {
        let y = y.saturating_add_signed(-top);
        for piece in pieces {
            let mut x = piece.x as isize - left;
            let mut characters = piece.text.chars();
            while x < 0
                && let Some(hidden) = characters.next()
            {
                x += char_width(hidden) as isize;
            }
            let scopes = lighting.scopes(piece).into_iter().flatten();
            let base = ratatui::style::Style::reset().patch(canvas.theme.get("screen"));
            let style = scopes.fold(base, |style, scope| style.patch(canvas.theme.get(scope)));
            let mut row = canvas.row(area, y);
            let start = row.skip(x.max(0) as usize).x;
            if piece.ink != Ink::Line && !piece.text.is_ascii() {
                let text = characters.as_str();
                row.isolate(width(text), piece.ink == Ink::Word && is_right_to_left(&[text]));
            }
            row.styled(characters.as_str(), style);
            let place = Rect::new(start, row.y, row.x - start, 1);
            if let (Some(pane), Some(item), true) =
                (lighting.pane, piece.item, piece.ink != Ink::Line)
            {
                canvas.targets.push((place, Target::Item(pane, item)));
            }
            // A folded row has no anchor for what is inside it, so there an item's first piece serves.
            if let Some(item) = piece.item.filter(|_| lighting.letters.is_some() && place.width > 0)
                && (piece.is_anchor || piece.ink != Ink::Line && drawing.anchor(item).is_none())
                && lettered.iter().all(|own| own.0 != item)
            {
                lettered.push((item, place));
            }
            if piece.is_anchor && piece.item == lighting.cursor && place.width > 0 {
                pointer = Some(place);
            }
        }
    }
    // The cursor also shows without colour, as in a copy of the screen's text.
    if let Some(place) = pointer {
        let cell = canvas
            .buffer
            .cell_mut((place.x - 1, place.y))
            .filter(|cell| " ─├╰".contains(cell.symbol()));
        cell.into_iter()
            .for_each(|cell| _ = cell.set_symbol("▸").set_style(canvas.theme.get("accent")));
    }
    for (item, place) in lettered {
        if let Some(letters) = lighting.letters.and_then(|own| own.of(item)) {
            let x = place.x.saturating_sub(letters.len() as u16);
            let style = ratatui::style::Style::reset().patch(canvas.theme.get("match.letter"));
            canvas.row(Rect { x, width: letters.len() as u16, ..place }, 0).styled(letters, style);
        }
    }
}
