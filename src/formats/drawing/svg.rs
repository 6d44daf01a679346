//! Drawings as SVG: phrase trees top-down, and dependencies as arcs over the words.

use std::fmt::Write;

use unicode_width::UnicodeWidthStr;

use super::figure::{Figure, columns, first_drawn};
use crate::treebank::dependency::Head;
use crate::treebank::{Annotation, DependencyGraph, PhraseTree};

const MARGIN: f64 = 12.0;
const LINE: f64 = 18.0;
const LEVEL: f64 = 38.0;
const ARC_LEVEL: f64 = 24.0;
const INK: &str = "#1f2933";
const FAINT: &str = "#7b8794";
const MARK: &str = "#c2410c";

/// Text for XML and HTML. Control characters, which XML forbids, become U+FFFD.
pub fn escape_markup(text: &str) -> String {
    let text =
        text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;");
    text.replace(
        |character: char| character.is_control() || matches!(character, '\u{fffe}' | '\u{ffff}'),
        "\u{fffd}",
    )
}

/// The room that a text needs with its padding. Fonts differ, so this errs on the wide side.
fn room(text: &str) -> f64 {
    let broad =
        text.chars().filter(|letter| letter.is_uppercase() || "mw%@&".contains(*letter)).count();
    7.8 * text.width() as f64 + 2.6 * broad as f64 + 12.0
}

/// Words are set in italics, but for the wide scripts, which have none.
fn word_style(word: &str) -> &'static str {
    if word.width() > word.chars().count() { "" } else { r#" font-style="italic""# }
}

#[derive(Default)]
struct Canvas {
    lines: String,
    texts: String,
    width: f64,
    /// The top of the figure being drawn.
    top: f64,
}

impl Canvas {
    /// Centred text. A mark is a box as well as a colour.
    fn text(&mut self, [x, y]: [f64; 2], text: &str, style: &str, is_marked: bool) {
        let y = y + self.top;
        if is_marked {
            let width = room(text) - 6.0;
            let place = format!(
                r#"x="{:.0}" y="{:.0}" width="{width:.0}" height="18""#,
                x - width / 2.0,
                y - 14.0
            );
            _ = writeln!(self.texts, r##"<rect {place} rx="4" fill="#ffedd5" stroke="{MARK}"/>"##);
        }
        let style =
            if is_marked { &format!(r#" fill="{MARK}" font-weight="bold""#) } else { style };
        _ = writeln!(
            self.texts,
            r#"<text x="{x:.0}" y="{y:.0}"{style}>{}</text>"#,
            escape_markup(text)
        );
    }

    fn path(&mut self, commands: &str, is_marked: bool) {
        let style =
            if is_marked { format!(r#" stroke="{MARK}" stroke-width="2""#) } else { String::new() };
        _ = writeln!(self.lines, r#"<path d="{commands}"{style}/>"#);
    }

    /// Returns the tree's height. The words stand on one line, and each phrase just above its
    /// children.
    fn phrases(&mut self, tree: &PhraseTree, marked: &[usize]) -> f64 {
        let (mut xs, mut levels) = (vec![0.0; tree.node_count()], vec![0_u32; tree.node_count()]);
        let mut right = MARGIN;
        for leaf in tree.nodes().filter(|&node| tree.is_leaf(node)) {
            let chain = tree.ancestors(leaf).take_while(|&above| tree.children(above).count() == 1);
            let width = chain.chain([leaf]).map(|node| room(tree.text(node))).fold(0.0, f64::max);
            xs[leaf.index()] = right + width / 2.0;
            right += width;
        }
        self.width = self.width.max(right);
        for node in tree.nodes().rev() {
            let children = || tree.children(node).map(|child| child.index());
            if let Some((first, last)) = children().next().zip(children().last()) {
                xs[node.index()] = (xs[first] + xs[last]) / 2.0;
                levels[node.index()] = 1 + children().map(|child| levels[child]).max().unwrap_or(0);
            }
        }
        let height = levels[first_drawn(tree)];
        let place = |node: usize| [xs[node], LINE + LEVEL * f64::from(height - levels[node])];
        for node in tree.nodes().skip(first_drawn(tree)) {
            let style = match tree.is_leaf(node) {
                _ if tree.span(node).is_empty() => format!(r#" fill="{FAINT}""#),
                true => word_style(tree.text(node)).to_owned(),
                false => String::new(),
            };
            let [x, y] = place(node.index());
            self.text([x, y], tree.text(node), &style, marked.contains(&node.index()));
            for [child_x, child_y] in tree.children(node).map(|child| place(child.index())) {
                let [from, bend, to] =
                    [y + 5.0, y + LEVEL - 15.0, child_y - 15.0].map(|y| y + self.top);
                self.path(&format!("M{x:.0} {from:.0}L{child_x:.0} {bend:.0}V{to:.0}"), false);
            }
        }
        LINE + LEVEL * f64::from(height)
    }

    /// Words with their tags, and any arcs above them. Returns the height.
    fn words(&mut self, annotation: &Annotation, marked: &[usize]) -> f64 {
        let (columns, graph) = (columns(annotation), annotation.dependencies());
        let mut right = MARGIN;
        let mut centre = |(at, (word, tag)): (usize, &(String, &str))| {
            let relation = graph.map_or(0.0, |graph| room(&graph.units()[at].relation) + ARC_LEVEL);
            let width = room(word).max(room(tag)).max(relation);
            right += width;
            right - width / 2.0
        };
        let xs: Vec<f64> = columns.iter().enumerate().map(&mut centre).collect();
        self.width = self.width.max(right);
        let floor = graph.map_or(0.0, |graph| self.arcs(graph, &xs, marked));
        for (at, (word, tag)) in columns.iter().enumerate() {
            self.text([xs[at], floor + LINE], word, word_style(word), false);
            let style = format!(r#" fill="{FAINT}" font-size="12""#);
            self.text(
                [xs[at], floor + 2.0 * LINE],
                tag,
                &style,
                graph.is_none() && marked.contains(&at),
            );
        }
        floor + 2.0 * LINE
    }

    /// Each arc rises above those that it spans. Returns the height at which all of them end.
    fn arcs(&mut self, graph: &DependencyGraph, xs: &[f64], marked: &[usize]) -> f64 {
        let mut arcs: Vec<_> =
            (0..xs.len()).filter_map(|at| Some((at, graph.governor(at)?))).collect();
        arcs.sort_by_key(|&(at, head)| at.abs_diff(head));
        let mut gaps = vec![0; xs.len()];
        let mut level = |&(at, head): &(usize, usize)| {
            let spanned = &mut gaps[at.min(head)..at.max(head)];
            let level = 1 + spanned.iter().max().unwrap_or(&0);
            spanned.fill(level);
            f64::from(level)
        };
        let levels: Vec<f64> = arcs.iter().map(&mut level).collect();
        let floor = LINE + ARC_LEVEL * (levels.iter().fold(0.0, |a: f64, b| a.max(*b)) + 0.5);
        let base = floor + self.top;
        let arrow = |x: f64| format!("M{:.0} {:.0}L{x:.0} {base:.0}l3 -6", x - 3.0, base - 6.0);
        let style = r##" font-size="12" stroke="#fff" stroke-width="4" paint-order="stroke""##;
        for (&(at, head), level) in arcs.iter().zip(levels) {
            let toward = if at < head { -1.0 } else { 1.0 };
            let (from, to, top) = (xs[head] + 6.0 * toward, xs[at], base - ARC_LEVEL * level);
            let (knee, inset) = (top + 8.0, 8.0 * toward);
            let rise = format!("M{from:.0} {base:.0}V{knee:.0}q0 -8 {inset} -8");
            self.path(
                &format!("{rise}H{:.0}q{inset} 0 {inset} 8V{base:.0}{}", to - inset, arrow(to)),
                marked.contains(&at),
            );
            self.text(
                [(from + to) / 2.0, floor - ARC_LEVEL * level + 4.0],
                &graph.units()[at].relation,
                style,
                marked.contains(&at),
            );
        }
        for at in (0..xs.len()).filter(|&at| graph.units()[at].head == Head::Root) {
            self.path(
                &format!("M{:.0} {:.0}V{base:.0}{}", xs[at], self.top + LINE, arrow(xs[at])),
                marked.contains(&at),
            );
            self.text([xs[at], LINE - 4.0], "root", style, marked.contains(&at));
        }
        floor
    }
}

/// One picture, with the figures one above another.
pub fn svg(figures: &[Figure]) -> String {
    let mut canvas = Canvas { top: MARGIN / 2.0, ..Canvas::default() };
    for Figure { caption, annotation, marked } in figures {
        if !caption.is_empty() {
            canvas.text(
                [MARGIN, LINE],
                caption,
                &format!(r#" text-anchor="start" font-weight="bold" fill="{FAINT}""#),
                false,
            );
            canvas.width = canvas.width.max(MARGIN + 1.15 * room(caption));
            canvas.top += LINE + 4.0;
        }
        canvas.top += MARGIN
            + match annotation {
                Annotation::Phrases(tree) => canvas.phrases(tree, marked),
                _ => canvas.words(annotation, marked),
            };
    }
    let (Canvas { lines, texts, top: height, .. }, width) = (&canvas, canvas.width + MARGIN);
    format!(
        r##"<svg xmlns="http://www.w3.org/2000/svg" width="{width:.0}" height="{height:.0}" viewBox="0 0 {width:.0} {height:.0}">
<rect width="100%" height="100%" fill="#fff"/>
<g fill="none" stroke="{FAINT}">
{lines}</g>
<g font-family="Helvetica, Arial, sans-serif" font-size="14" text-anchor="middle" fill="{INK}">
{texts}</g>
</svg>
"##
    )
}
