//! The change as a diff, with one person's lines marked among their neighbours.

use owo_colors::Style;
use rayon::prelude::*;
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::highlight::Highlighter;
use super::markdown::{BAD, Colour, FAINT, GOOD};
use super::safe::for_terminal;
use crate::change::FileChange;
use crate::people::PersonId;
use crate::repo::Repo;
use crate::suggest::{BlamedLine, Review};
use crate::words::count;

const WIDEST_NAME: usize = 16;
const MARKED: Style = Style::new().black().on_yellow();

pub struct View<'a> {
    pub review: &'a Review,
    pub repo: &'a Repo,
    pub person: PersonId,
    pub context: u32,
    pub colour: Colour,
}

/// How wide the columns beside one file's code are.
#[derive(Clone, Copy)]
struct Margin {
    name: usize,
    number: usize,
}

impl View<'_> {
    fn is_theirs(&self, line: BlamedLine) -> bool {
        self.review.evidence.writer(line) == Some(self.person)
    }

    pub fn render(&self) -> String {
        let Review { change, evidence, .. } = self.review;
        let theirs = |lines: &[BlamedLine]| lines.iter().filter(|&&line| self.is_theirs(line)).count();
        let files: Vec<(&FileChange, &Vec<BlamedLine>)> =
            change.files.iter().zip(&evidence.found.lines).filter(|(_, lines)| theirs(lines) > 0).collect();
        let who = for_terminal(&evidence.roster[self.person].full_label()).into_owned();
        if files.is_empty() {
            return format!("{who} wrote none of the lines in and around this change.\n");
        }
        let lines = count(files.iter().map(|(_, lines)| theirs(lines)).sum(), "line");
        let title = format!(
            "{who} wrote {lines} in and around this change, in {} (marked >)",
            count(files.len(), "file")
        );
        let sections: String = files.par_iter().map(|(file, lines)| self.file(file, lines)).collect();
        format!("{}\n{sections}", self.colour.paint(&title, Style::new().bold()))
    }

    fn file(&self, file: &FileChange, blamed: &[BlamedLine]) -> String {
        let path = file.path.to_string();
        let title = file.old_path.as_ref().map_or(path.clone(), |old| format!("{old} -> {path}"));
        let mut out =
            format!("\n{}\n", self.colour.paint(&for_terminal(&title), Style::new().bold().underline()));
        let (old, new) = match file.texts(self.repo) {
            Ok(texts) => texts,
            Err(fault) => return format!("{out}cannot be shown: {fault}\n"),
        };
        let highlighter = Highlighter::new(&path, old.line(0), self.colour);
        let margin = Margin {
            name: blamed.iter().map(|&line| self.name(line).width()).max().unwrap_or(0),
            number: old.line_count().max(new.line_count()).to_string().len(),
        };
        let only_renamed = file.hunks.is_empty().then_some((&[][..], 0..file.old_line_count));
        for (hunks, span) in file.passages(self.context).chain(only_renamed) {
            let blamed = &blamed[blamed.partition_point(|line| line.line < span.start)
                ..blamed.partition_point(|line| line.line < span.end)];
            if !blamed.iter().any(|&line| self.is_theirs(line)) {
                continue;
            }
            let new_start = hunks.first().map_or(0, |first| first.new.start - (first.old.start - span.start));
            let new_end = hunks.last().map_or(span.end, |last| last.new.end + (span.end - last.old.end));
            let header = format!(
                "@@ -{},{} +{},{} @@",
                span.start + 1,
                span.len(),
                new_start + u32::from(new_end > new_start),
                new_end - new_start
            );
            out += &format!("{}\n", self.colour.paint(&header, Style::new().cyan()));
            let mut old_rows = blamed.iter().zip(highlighter.lines(&old, span)).peekable();
            let mut new_rows = (new_start..).zip(highlighter.lines(&new, new_start..new_end)).peekable();
            for hunk in hunks.iter().map(Some).chain([None]) {
                while let Some((&line, code)) =
                    old_rows.next_if(|(line, _)| hunk.is_none_or(|hunk| line.line < hunk.old.end))
                {
                    let is_kept = hunk.is_none_or(|hunk| line.line < hunk.old.start);
                    let new_line = is_kept.then(|| new_rows.next()).flatten().map(|(number, _)| number);
                    out += &self.row(Some(line), new_line, &code, margin);
                }
                while let Some((number, code)) =
                    new_rows.next_if(|(number, _)| hunk.is_some_and(|hunk| *number < hunk.new.end))
                {
                    out += &self.row(None, Some(number), &code, margin);
                }
            }
        }
        out
    }

    fn name(&self, line: BlamedLine) -> String {
        let evidence = &self.review.evidence;
        let mut used = 0;
        let name =
            for_terminal(evidence.writer(line).map_or("(unknown)", |person| &evidence.roster[person].name));
        name.chars()
            .take_while(|c| {
                used += c.width().unwrap_or(0);
                used <= WIDEST_NAME
            })
            .collect()
    }

    fn row(&self, old: Option<BlamedLine>, new: Option<u32>, code: &str, margin: Margin) -> String {
        let name = old.map(|line| self.name(line)).unwrap_or_default();
        let (mark, style) =
            if old.is_some_and(|line| self.is_theirs(line)) { ('>', MARKED) } else { (' ', FAINT) };
        let who =
            self.colour.paint(&format!("{mark} {name}{} ", " ".repeat(margin.name - name.width())), style);
        let number = |line: Option<u32>| {
            format!("{:>1$}", line.map(|line| (line + 1).to_string()).unwrap_or_default(), margin.number)
        };
        let (sign, style) = match (old, new) {
            (Some(_), Some(_)) => (' ', FAINT),
            (Some(_), None) => ('-', BAD),
            (None, _) => ('+', GOOD),
        };
        let numbers = self
            .colour
            .paint(&format!("{} {} {sign}", number(old.map(|line| line.line)), number(new)), style);
        format!("{}\n", format!("{who} {numbers} {code}").trim_end())
    }
}
