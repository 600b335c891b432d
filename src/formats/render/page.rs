//! The frame and the tables of a cut sheet. It has no script and loads nothing.

use super::markup::text;
use super::{Heading, RenderError, joined};

pub enum Column {
    Text(&'static str),
    Figure(&'static str),
}

/// `totals` are plain text, and `body` is markup.
pub fn page(heading: Heading, missing: u64, totals: &[(&str, String)], body: &str) -> String {
    let title = text(if heading.title.is_empty() { "Cut sheet" } else { heading.title });
    let notes: String =
        heading.notes.iter().map(|note| format!("<p>{}</p>\n", text(note))).collect();
    let warning = match missing {
        0 => String::new(),
        _ => format!(
            "<p class=\"warning\">This plan is incomplete: it leaves out {missing} of what was ordered.</p>\n"
        ),
    };
    let totals = totals.iter().filter(|(_, value)| !value.is_empty());
    let totals: String = totals
        .map(|(name, value)| format!("<div><dt>{name}</dt><dd>{}</dd></div>", text(value)))
        .collect();
    format!(
        r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width">
<title>{title}</title>
<style>
{style}</style>
</head>
<body>
<h1>{title}</h1>
{notes}{warning}<dl>{totals}</dl>
{body}</body>
</html>
"#,
        style = include_str!("page.css")
    )
}

/// The cells are plain text. A column that is empty throughout is left out.
pub fn table<const N: usize>(
    columns: [Column; N],
    rows: impl Iterator<Item = [String; N]> + Clone,
) -> Result<String, RenderError> {
    let used: Vec<usize> =
        (0..N).filter(|&column| rows.clone().any(|row| !row[column].is_empty())).collect();
    let line = |tag: &str, cells: &[String; N]| {
        let cells = used.iter().map(|&column| {
            let class =
                if matches!(columns[column], Column::Figure(_)) { " class=\"figure\"" } else { "" };
            format!("<{tag}{class}>{}</{tag}>", text(&cells[column]))
        });
        format!("<tr>{}</tr>\n", cells.collect::<String>())
    };
    let names =
        columns.each_ref().map(|(Column::Text(name) | Column::Figure(name))| name.to_string());
    let body = joined(rows.map(|row| line("td", &row)))?;
    Ok(format!("<table><thead>{}</thead>\n{body}</table>\n", line("th", &names)))
}

/// Blank for 0, so that a column of exceptions shows only when there are any.
pub fn exception(count: u64) -> String {
    if count == 0 { String::new() } else { count.to_string() }
}
