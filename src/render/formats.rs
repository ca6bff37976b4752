//! JSON and CSV.

use serde::Serialize;

use super::safe::{for_spreadsheet, is_unprintable};

const SCHEMA: u32 = 1;

#[derive(Serialize)]
struct Envelope<'a, T> {
    schema: u32,
    #[serde(flatten)]
    answer: T,
    warnings: &'a [String],
}

/// An answer's keys, between `schema` and `warnings`.
pub fn json(answer: impl Serialize, warnings: &[String]) -> String {
    let text = serde_json::to_string_pretty(&Envelope { schema: SCHEMA, answer, warnings })
        .expect("answers have only string keys");
    // JSON lets DEL and the controls above it through, and a terminal acts on some of them.
    let needs_escape = |c: char| c > '~' && is_unprintable(c);
    if !text.contains(needs_escape) {
        return text + "\n";
    }
    text.chars()
        .map(|c| if needs_escape(c) { format!("\\u{:04x}", u32::from(c)) } else { c.to_string() })
        .collect::<String>()
        + "\n"
}

pub fn csv(header: &[&str], rows: impl IntoIterator<Item = Vec<String>>) -> String {
    let mut writer = csv::WriterBuilder::new().flexible(true).from_writer(Vec::new());
    let header = header.iter().map(|&name| name.to_owned()).collect();
    for row in std::iter::once(header).chain(rows) {
        writer
            .write_record(row.iter().map(|cell| for_spreadsheet(cell)))
            .expect("writing to memory cannot fail");
    }
    String::from_utf8_lossy(&writer.into_inner().unwrap_or_default()).into_owned()
}

/// Half up, as people round.
pub fn rounded(value: f64, decimals: i32) -> f64 {
    (value * 10_f64.powi(decimals)).round() / 10_f64.powi(decimals)
}

pub fn percent(value: f64) -> String {
    format!("{:.1}%", rounded(value, 1))
}
