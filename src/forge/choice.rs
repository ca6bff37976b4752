//! Whom a run chose, kept in a hidden line of its comment so that the next run chooses the same.

use std::fmt;

use crate::people::Login;

const START: &str = "<!-- chosen ";
const END: &str = " -->";

/// The people of one run's comment.
#[derive(Default)]
pub struct Chosen {
    pub suggested: Vec<Login>,
    pub needed: Vec<Login>,
    pub passed_over: Vec<Login>,
}

impl Chosen {
    pub fn read(comment: &str) -> Option<Self> {
        let line = comment.lines().find_map(|line| line.trim().strip_prefix(START)?.strip_suffix(END))?;
        let list = |key: &str| {
            let names = line.split(' ').find_map(|part| part.strip_prefix(key)).unwrap_or_default();
            names.split(',').map(Login::new).filter(Login::is_well_formed).collect()
        };
        Some(Self {
            suggested: list("suggested="),
            needed: list("needed="),
            passed_over: list("passed-over="),
        })
    }
}

impl fmt::Display for Chosen {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        // Any other name could end the HTML comment.
        let list = |logins: &[Login]| {
            Vec::from_iter(logins.iter().filter(|login| login.is_well_formed()).map(Login::as_str)).join(",")
        };
        let [suggested, needed, passed_over] =
            [&self.suggested, &self.needed, &self.passed_over].map(|all| list(all));
        write!(out, "{START}suggested={suggested} needed={needed} passed-over={passed_over}{END}")
    }
}
