//! Fitting Markdown to a terminal's width without breaking a word.

use textwrap::core::display_width;
use textwrap::{Options, WordSeparator, WordSplitter, WrapAlgorithm};

/// A column is not squeezed below this to make its table fit.
const NARROWEST_COLUMN: usize = 12;

fn options<'a>(width: usize) -> Options<'a> {
    Options::new(width)
        .break_words(false)
        .word_separator(WordSeparator::AsciiSpace)
        .word_splitter(WordSplitter::NoHyphenation)
        .wrap_algorithm(WrapAlgorithm::FirstFit)
}

/// The later lines of a list item start under its text.
pub fn line(text: &str, width: usize) -> String {
    let body = text.trim_start();
    let is_marker = |word: &&str| {
        matches!(*word, "-" | ">")
            || word.strip_suffix('.').is_some_and(|number| number.parse::<u32>().is_ok())
    };
    let marker = body.split(' ').next().filter(is_marker).map_or(0, |marker| marker.len() + 1);
    let indent = " ".repeat(text.len() - body.len() + marker);
    textwrap::wrap(text, options(width).subsequent_indent(&indent)).join("\n")
}

/// Spreads the cells of these columns over more rows, the widest first, to make the table `excess` narrower
/// if that can be done.
pub fn table(rows: &[Vec<String>], text_columns: &[usize], excess: usize) -> Vec<Vec<String>> {
    let limits = |&column: &usize| {
        let cells = || rows.iter().map(|row| row[column].as_str());
        let longest_word = cells().flat_map(|cell| cell.split(' ')).map(display_width).max().unwrap_or(0);
        (cells().map(display_width).max().unwrap_or(0), longest_word.max(NARROWEST_COLUMN))
    };
    let mut widths: Vec<(usize, usize)> = text_columns.iter().map(limits).collect();
    for _ in 0..excess {
        let Some((width, _)) = widths.iter_mut().filter(|(width, least)| width > least).max() else { break };
        *width -= 1;
    }
    let spread = |row: &Vec<String>| {
        let mut lines = vec![row.clone()];
        for (&column, &(width, _)) in text_columns.iter().zip(&widths) {
            for (place, part) in textwrap::wrap(&row[column], options(width)).into_iter().enumerate() {
                lines.extend((place == lines.len()).then(|| vec![String::new(); row.len()]));
                lines[place][column] = part.into_owned();
            }
        }
        lines
    };
    rows.iter().flat_map(spread).collect()
}
