//! The main answer for other programs: CSV, and lists of addresses or logins.

use super::formats;
use super::safe::for_terminal;
use crate::feedback::Feedback;
use crate::people::Login;
use crate::report::{Person, SuggestionReport, round};
use crate::suggest::Scope;

fn cell(value: &Option<impl ToString>) -> String {
    value.as_ref().map(ToString::to_string).unwrap_or_default()
}

/// The contributors or teams; narrowed to one person, their lines.
pub fn csv(report: &SuggestionReport) -> String {
    if report.only.is_some() {
        let rows = report.files.iter().flat_map(|file| {
            let path = file.old_path.as_ref().unwrap_or(&file.path);
            file.lines.iter().map(move |line| {
                vec![
                    path.clone(),
                    line.line.to_string(),
                    cell(&line.commit),
                    line.changed.to_string(),
                    line.text.clone(),
                ]
            })
        });
        return formats::csv(&["path", "line", "commit", "changed", "text"], rows);
    }
    let percent = |percent: f64| round(percent, 2).to_string();
    if let Some(teams) = &report.teams {
        let rows = teams.iter().map(|row| {
            vec![cell(&row.team), row.lines.to_string(), percent(row.percent), row.members.join("; ")]
        });
        return formats::csv(&["team", "lines", "percent", "members"], rows);
    }
    let rows = report.contributors.iter().map(|row| {
        let Person { name, email, login } = &row.person;
        let churn = row.churn.iter().flat_map(|churn| [churn.added.to_string(), churn.deleted.to_string()]);
        let cells = [
            name.clone(),
            cell(email),
            row.lines.to_string(),
            percent(row.percent),
            cell(login),
            cell(&row.team),
        ];
        cells.into_iter().chain(churn).collect()
    });
    let header = ["name", "email", "lines", "percent", "login", "team", "added", "deleted"];
    formats::csv(&header[..if report.scope == Scope::History { 8 } else { 6 }], rows)
}

pub fn emails(report: &SuggestionReport, feedback: &Feedback) -> String {
    let (emails, missing) = contacts(report, |person| person.email.as_deref());
    if let Some(names) = missing {
        feedback.warn(format!("no address is known for {names}; add it under [[people]] in .reviewers.toml"));
    }
    emails.iter().map(|email| format!("{email}\n")).collect()
}

/// One line with commas, which is what `gh pr create --reviewer` takes.
pub fn logins(report: &SuggestionReport, feedback: &Feedback) -> String {
    let (logins, missing) = contacts(report, |person| {
        person.login.as_ref().filter(|login| login.can_be_mentioned()).map(Login::as_str)
    });
    if let Some(names) = missing {
        feedback.warn(format!(
            "no login is known for {names}; `git reviewers github sync` looks logins up, or add them under [[people]] in .reviewers.toml"
        ));
    }
    if logins.is_empty() { String::new() } else { logins.join(",") + "\n" }
}

/// The contacts that are known, and the names of the people who have none.
fn contacts(
    report: &SuggestionReport,
    contact: fn(&Person) -> Option<&str>,
) -> (Vec<String>, Option<String>) {
    let suggested = report.suggested.iter().map(|one| &one.person).filter(|_| report.only.is_none());
    let (mut found, mut missing) = (Vec::new(), Vec::new());
    for person in report.only.iter().chain(suggested) {
        match contact(person) {
            Some(text) => found.push(for_terminal(text).into_owned()),
            None => missing.push(person.full_label()),
        }
    }
    (found, (!missing.is_empty()).then(|| missing.join(", ")))
}
