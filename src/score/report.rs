//! One self-contained HTML page: tables whose rows link to drawn examples.

use std::collections::BTreeSet;
use std::fmt::Write;

use super::{Pair, Row, Table, differences, errors};
use crate::formats::drawing::{Figure, escape_markup, svg};
use crate::model::Model;
use crate::why::{Detail, Panel, errors_told};

const ROWS_SHOWN: usize = 15;
const EXAMPLES_PER_ROW: usize = 3;
const PANELS_PER_SENTENCE: usize = 2;
/// Sentences of about this many words show an error best, and their two trees fit side by side.
const BEST_LENGTH: usize = 7;

/// `locations` name the sentences of `pairs`, to which the tables' sites refer. With the model that
/// made the predictions, their errors are explained.
pub fn html_report(
    title: &str,
    tables: &[Table],
    pairs: &[Pair],
    locations: &[String],
    model: Option<&Model>,
) -> String {
    let title = escape_markup(title);
    let mut page = format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n\
        <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
        <title>{title}</title>\n<style>\n{}</style>\n<main>\n<h1>{title}</h1>\n\
        <p class=\"note\">Each row links to some short sentences. In the drawings, a box marks what the other side lacks.</p>\n\
        <div class=\"tables\">\n",
        include_str!("report.css")
    );
    let mut drawn = Vec::new();
    for table in tables.iter().filter(|table| !table.rows.is_empty()) {
        let examples: Vec<_> =
            table.rows.iter().take(ROWS_SHOWN).map(|row| examples(row, pairs)).collect();
        page += &section(table, &examples);
        drawn.extend(examples.into_iter().flatten());
    }
    page += "</div>\n";
    let mut seen = BTreeSet::new();
    for sentence in drawn.into_iter().filter(|&sentence| seen.insert(sentence)) {
        page += &article(sentence, pairs[sentence], &locations[sentence], model);
    }
    page + "</main>\n</html>\n"
}

fn examples(row: &Row, pairs: &[Pair]) -> Vec<usize> {
    let by_length: BTreeSet<_> = row
        .sites
        .iter()
        .map(|site| (pairs[site.sentence].0.word_count().abs_diff(BEST_LENGTH), site.sentence))
        .collect();
    by_length.into_iter().take(EXAMPLES_PER_ROW).map(|(_, sentence)| sentence).collect()
}

fn section(table: &Table, examples: &[Vec<usize>]) -> String {
    let class = |column| if table.is_numeric(column) { " class=\"number\"" } else { "" };
    let (bars, has_examples) = (table.bars(), examples.iter().any(|own| !own.is_empty()));
    let mut html =
        format!("<section>\n<h2>{}</h2>\n<table>\n<thead><tr>", escape_markup(&table.title));
    for (column, name) in table.columns.iter().enumerate() {
        _ = write!(html, "<th{}>{}</th>", class(column), escape_markup(name));
    }
    html.extend([
        bars.as_ref().map_or("", |_| "<th></th>"),
        if has_examples { "<th>examples</th>" } else { "" },
        "</tr></thead>\n",
    ]);
    for (at, (row, examples)) in table.rows.iter().zip(examples).enumerate() {
        html += "<tr>";
        for (column, cell) in row.cells.iter().enumerate() {
            _ = write!(html, "<td{}>{}</td>", class(column), escape_markup(&cell.to_string()));
        }
        if let Some(bars) = &bars {
            _ = write!(
                html,
                "<td class=\"bar\"><span style=\"width:{:.0}%\"></span></td>",
                100.0 * bars[at]
            );
        }
        if has_examples {
            let links: Vec<_> = examples
                .iter()
                .map(|sentence| format!("<a href=\"#s{0}\">{0}</a>", sentence + 1))
                .collect();
            _ = write!(html, "<td class=\"examples\">{}</td>", links.join(" "));
        }
        html += "</tr>\n";
    }
    html += "</table>\n";
    if table.rows.len() > ROWS_SHOWN {
        _ = writeln!(
            html,
            "<p class=\"note\">The first {ROWS_SHOWN} of {} rows.</p>",
            table.rows.len()
        );
    }
    html + "</section>\n"
}

fn article(
    sentence: usize,
    (gold, predicted): Pair,
    location: &str,
    model: Option<&Model>,
) -> String {
    let (number, location) = (sentence + 1, escape_markup(location));
    let mut html = format!(
        "<article id=\"s{number}\">\n<h3>Sentence {number} <span class=\"note\">{location}</span></h3>\n<ol>\n"
    );
    for error in predicted.map_or(Vec::new(), |predicted| errors(gold, predicted)) {
        _ = writeln!(
            html,
            "<li><b>{}</b>: {}</li>",
            error.class.name(),
            escape_markup(&error.description)
        );
    }
    let [missing, extra] =
        predicted.map_or_else(Default::default, |predicted| differences(gold, predicted));
    let mut figures = vec![Figure { caption: "Gold", annotation: gold, marked: &missing }];
    figures.extend(predicted.map(|annotation| Figure {
        caption: "Predicted",
        annotation,
        marked: &extra,
    }));
    let drawings: String = figures.chunks(1).map(svg).collect();
    let told = |(model, predicted)| errors_told(model, gold, predicted, PANELS_PER_SENTENCE);
    let panels: String = model.zip(predicted).into_iter().flat_map(told).map(explanation).collect();
    html + "</ol>\n<div class=\"drawing\">\n" + &drawings + "</div>\n" + &panels + "</article>\n"
}

fn explanation(panel: Panel) -> String {
    let [title, ..] = panel.titles();
    let mut html = format!("<h4>{}</h4>\n<table class=\"why\">\n", escape_markup(&title));
    for line in panel.lines(Detail { glosses: true, ..Detail::BRIEF }, false) {
        let text = escape_markup(&line.text);
        let bar = |share: f32| format!("<span style=\"width:{:.0}%\"></span>", 100.0 * share);
        let (label, bar) = (line.label, line.strength.map(bar).unwrap_or_default());
        _ = match line.is_full_width() {
            true => writeln!(html, "<tr><td colspan=\"3\">{text}</td></tr>"),
            false => writeln!(
                html,
                "<tr><th>{label}</th><td class=\"bar\">{bar}</td><td>{text}</td></tr>"
            ),
        };
    }
    html + "</table>\n"
}
