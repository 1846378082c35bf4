//! Values as trees and tables, for people to read.

use super::date_writer::format_date_time;
use super::encodings::encode_harescript;
use super::json_writer::encode_hson;
use super::json_writer::encode_json;
use super::markup::encode_html;
use super::numbers::{format_float, format_money};
use super::prelude::*;
use super::streams::print_to;

/// One line for a value, with nothing of what is inside it.
fn summary(value: &Variant) -> String {
    match value {
        Variant::Integer(number) => number.to_string(),
        Variant::Integer64(number) => format!("{number}i64"),
        Variant::Money(money) => format_money(*money, 1, b".", b",", false).to_string(),
        Variant::Float(float) => format_float(*float, 20).to_string(),
        Variant::Boolean(holds) => holds.to_string().to_uppercase(),
        Variant::String(text) => format!("'{}'", encode_harescript(text)),
        _ if value.ty().is_array() => format!("{}[{}]", value.ty(), value.length().unwrap_or(0)),
        _ if value.is_default() => format!("DEFAULT {}", value.ty()),
        &Variant::DateTime(DateTime::MAX) => "MAX_DATETIME".into(),
        Variant::DateTime(moment) => format_date_time(b"%#Y-%m-%dT%H:%M:%S.%QZ", *moment, b"")
            .to_string()
            .replace(".000", ""),
        Variant::Blob(blob) => format!("BLOB ({} bytes)", blob.length()),
        Variant::Record(record) if record.cells().next().is_none() => "EMPTY RECORD".into(),
        Variant::Record(record) => format!("RECORD[{}]", record.cells().count()),
        Variant::Object(object) => format!("{object:?}"),
        Variant::WeakObject(weak) => format!("WEAK{:?}", weak.upgrade()),
        _ => "ACTIVE FUNCTION PTR".into(),
    }
}

/// A value's line in a tree, and what stands below it.
fn node(value: &Variant, levels: i32) -> (String, Vec<(String, Variant)>) {
    let elements = || value.elements().into_iter().flatten();
    match value {
        _ if levels <= 0 => (summary(value), Vec::new()),
        Variant::Record(record) if record.cells().next().is_some() => {
            let mut cells = Vec::from_iter(record.cells());
            cells.sort_by_key(|(name, value)| {
                (value.ty().is_array() || matches!(value.ty(), Type::RECORD | Type::OBJECT), *name)
            });
            (
                "RECORD".into(),
                cells
                    .into_iter()
                    .map(|(name, value)| (format!("{}: ", lossy(name)), value.clone()))
                    .collect(),
            )
        }
        _ if !value.ty().is_array() => (summary(value), Vec::new()),
        _ if value.is_default() => (format!("DEFAULT {}", value.ty()), Vec::new()),
        Variant::RecordArray(_) | Variant::ObjectArray(_) | Variant::VariantArray(_) => {
            (value.ty().to_string(), elements().map(|element| (String::new(), element)).collect())
        }
        _ => (
            format!("[{}]", Vec::from_iter(elements().map(|element| summary(&element))).join(", ")),
            Vec::new(),
        ),
    }
}

fn tree(label: &str, value: &Variant, depth: usize, levels: i32, is_html: bool) -> String {
    let (text, below) = node(value, levels);
    if depth == 0 && below.is_empty() {
        return text + "\n";
    }
    let below = String::from_iter(
        below.iter().map(|(label, value)| tree(label, value, depth + 1, levels - 1, is_html)),
    );
    if !is_html {
        return format!("{}+{label}{text}\n{below}", " ".repeat(depth));
    }
    let list = |items: String| if items.is_empty() { items } else { format!("<ul>{items}</ul>") };
    let item =
        format!("<li>{}{}</li>", encode_html(format!("{label}{text}").as_bytes()), list(below));
    if depth == 0 { list(item) } else { item }
}

fn table(rows: &[Record], format: &str) -> Result<String> {
    let columns = rows.iter().fold(Record::empty(), Record::spread);
    let names = Vec::from_iter(columns.cells().map(|(name, _)| name));
    let end = if format == "html" { "<br />\n" } else { "\n" };
    if rows.is_empty() {
        return Ok(format!("EMPTY{end}"));
    } else if names.is_empty() {
        return Ok(format!("NO COLUMNS, LENGTH {}{end}", rows.len()));
    }
    // The first line has the names.
    let lines = |text: fn(&Variant) -> String| {
        let head = Vec::from_iter(names.iter().map(|name| lossy(name).into_owned()));
        let line = |row: &Record| {
            names.iter().map(|name| row.find(name).map(text).unwrap_or_default()).collect()
        };
        Vec::from_iter([head].into_iter().chain(rows.iter().map(line)))
    };
    let separated = |mark| lines(quoted).iter().map(|line| line.join(mark) + "\n").collect();
    Ok(match format {
        "csv" => separated(","),
        "ssv" => separated(";"),
        "tsv" => separated("\t"),
        "boxed" => boxed(&lines(summary), ["+", "-", "|"]),
        "starred" => boxed(&lines(summary), ["*"; 3]),
        "html" => html_table(&lines(summary)),
        _ => return fatal(format!("there is no format '{format}'")),
    })
}

fn quoted(value: &Variant) -> String {
    match value {
        Variant::String(text) => format!("\"{}\"", lossy(text).replace('"', "\"\"")),
        _ => summary(value),
    }
}

fn widths(lines: &[Vec<String>]) -> Vec<usize> {
    let width = |column: usize| lines.iter().map(|line| line[column].len()).max().unwrap_or(0);
    (0..lines[0].len()).map(width).collect()
}

/// `format!` would panic at a width over 65,535.
fn padded(line: &[String], widths: &[usize]) -> Vec<String> {
    line.iter()
        .zip(widths)
        .map(|(text, width)| text.clone() + &" ".repeat(width - text.len()))
        .collect()
}

fn boxed(lines: &[Vec<String>], [corner, dash, bar]: [&str; 3]) -> String {
    let widths = widths(lines);
    let dashes = Vec::from_iter(widths.iter().map(|&width| dash.repeat(width)));
    let rule = format!("{corner}{}{corner}\n", dashes.join(corner));
    let row = |line: &Vec<String>| format!("{bar}{}{bar}\n", padded(line, &widths).join(bar));
    let (head, body) = (row(&lines[0]), String::from_iter(lines[1..].iter().map(row)));
    format!("{rule}{head}{rule}{body}{rule}")
}

fn html_table(lines: &[Vec<String>]) -> String {
    let row = |tag, line: &[String]| {
        let cell = |text: &String| format!("<{tag}>{} </{tag}>", encode_html(text.as_bytes()));
        format!("<tr>{}</tr>\n", String::from_iter(line.iter().map(cell)))
    };
    let head = row("th", &padded(&lines[0], &widths(lines)));
    let body = String::from_iter(lines[1..].iter().map(|line| row("td", line)));
    format!("<table><thead>{head}</thead><tbody>{body}</tbody></table>\n")
}

pub fn any_to_string(script: &dyn Context, value: &Variant, format: &[u8]) -> Result<Text> {
    let format = lossy(format).to_lowercase();
    let (kind, levels) = format
        .split_once(':')
        .map_or((format.as_str(), 999), |(kind, levels)| (kind, levels.parse().unwrap_or(0)));
    Ok(match (kind, value) {
        ("tree" | "htmltree", _) => tree("", value, 0, levels.min(999), kind == "htmltree").into(),
        ("json", _) => {
            join(&[&encode_json(script, value, &Record::default(), &Record::default())?, &"\n"])
        }
        ("hson", _) => join(&[&encode_hson(value)?, &"\n"]),
        (_, Variant::RecordArray(rows)) => table(rows, kind)?.into(),
        (_, Variant::Record(row)) => table(std::slice::from_ref(row), kind)?.into(),
        _ => table(&[Record::of(&["DATA"], [value.clone()])], kind)?.into(),
    })
}

pub fn dump_value(script: &dyn Context, value: &Variant, options: &Variant) -> Result {
    let options = if let Variant::String(_) = options {
        Record::of(&["FORMAT"], [options.clone()])
    } else {
        options.cast()?
    };
    let (name, text) = (
        option(&options, "NAME", Text::from("DumpValue"))?,
        any_to_string(script, value, &option(&options, "FORMAT", Text::from("tree:3"))?)?,
    );
    let text = if name.is_empty() { text } else { join(&[&name, &"\n", &text, &"\n"]) };
    print_to(script, option(&options, "OUTPUTID", 0)?, &text).map(drop)
}

pub fn print_record_array_to(
    script: &dyn Context,
    output: i32,
    rows: &Array<Record>,
    format: &[u8],
) -> Result {
    print_to(script, output, &any_to_string(script, &rows.clone().into(), format)?).map(drop)
}

pub fn print_record_to(script: &dyn Context, output: i32, row: &Record, format: &[u8]) -> Result {
    print_record_array_to(script, output, &[row.clone()].into(), format)
}
