//! `audit`.

use crate::support::*;

const RULES: &str =
    "/docs/a.md @nobody\n/net/ di@example.org\n/docs/ cy@example.org @stranger\n/gone/ cy@example.org\n";

fn aged() -> Repo {
    let repo = Repo::new();
    repo.commit(
        DI,
        &[(".github/CODEOWNERS", RULES), ("net/a.c", ""), ("tools/a.sh", ""), ("tools/b.sh", "")],
    );
    repo.wait(800 * DAY);
    for round in 0..4 {
        repo.commit_saying(ADA, &format!("net\n\nReviewed-by: {BO}"), &[("net/a.c", &round.to_string())]);
        repo.commit(CY, &[("docs/a.md", &round.to_string())]);
    }
    repo
}

#[test]
fn every_kind_of_finding() {
    let repo = aged();
    repo.write(".github/CODEOWNERS", format!("{RULES}!negated @ada\n"));
    insta::assert_snapshot!(repo.run(&["audit"]).exits(1).stdout);
    let findings = &repo.run(&["audit", "-o", "raw"]).exits(1).json()["findings"];
    assert_eq!(
        column(findings, "kind"),
        ["syntax", "unmatched", "shadowed", "unowned", "unowned", "inactive-owner", "drift", "single-expert"]
    );
    assert_eq!(column(findings, "line"), ["5", "4", "1", "null", "null", "2", "2", "3"]);
}

#[test]
fn only_what_is_asked_for_fails_it() {
    let repo = aged();
    let code = |args: &[&str]| repo.run(&[&["audit"], args].concat()).code;
    assert_eq!(
        [code(&[]), code(&["--fail-on", "no-access"]), code(&["--fail-on", "no-access,drift"])],
        [0, 0, 1]
    );
    assert_eq!(
        [
            code(&["--min-coverage", "40"]),
            code(&["--min-coverage", "40.1"]),
            code(&["--min-coverage", "101"])
        ],
        [0, 1, 2]
    );
    assert_eq!(code(&["--fail-on", "inactive-owner", "--active-within", "3y"]), 0);
}

#[test]
fn a_shallow_clone_calls_nobody_inactive() {
    let answer = aged().clone_with("clone", &["--depth", "2"]).json(&[
        "audit",
        "--fail-on",
        "inactive-owner,drift,single-expert",
    ]);
    assert_has(&answer["warnings"].to_string(), "too shallow");
}

#[test]
fn a_proposal_is_short_and_passes_its_own_audit() {
    let repo = aged();
    let proposal = repo.stdout(&["audit", "--propose"]);
    assert_eq!(
        proposal.lines().skip(1).collect::<Vec<_>>(),
        [
            "*      cy@example.org ada@example.org bo@example.org",
            "/docs/ cy@example.org",
            "/net/  ada@example.org bo@example.org"
        ]
    );
    repo.write(".github/CODEOWNERS", proposal);
    repo.run(&["audit", "--min-coverage", "100", "--fail-on", "unmatched,shadowed,inactive-owner,drift"])
        .exits(0);
}
