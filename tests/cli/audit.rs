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

#[test]
fn findings_fold_by_directory_with_the_largest_first() {
    let repo = Repo::new();
    (0..12).for_each(|number| repo.write(format!("src/many/{number:02}.c"), ""));
    (0..20).for_each(|number| repo.write(format!("src/large/{number}.c"), ""));
    let files = ["src/many/owned", "src/many/sub/a.c", "src/many/sub/b.c", "src/few/owned", "src/few/a.c"];
    files.iter().for_each(|path| repo.write(path, ""));
    repo.commit(ADA, &[("CODEOWNERS", "owned ada@example.org\nCODEOWNERS ada@example.org\n")]);
    assert_has(
        &repo.stdout(&["audit"]),
        "- `src/large/`: 20 files without an owner\n\
         - `src/many/`: 13 findings about 14 files, such as\n  \
           - `src/many/sub/`: 2 files without an owner\n  \
           - `src/many/00.c`: has no owner\n  \
           - `src/many/01.c`: has no owner\n\
         - `src/few/a.c`: has no owner\n\n\
         10 more findings not shown; `--all-rows` shows all.\n",
    );
    assert_has(&repo.stdout(&["audit", "--all-rows"]), "  - `src/many/11.c`: has no owner\n");
}

/// What the page does is tested in a browser, by `tests/page`.
#[test]
fn a_page_keeps_the_exit_status_and_is_for_the_audit_alone() {
    let repo = aged();
    let page = repo.run(&["audit", "-o", "html", "--fail-on", "drift"]).exits(1).stdout;
    assert!(page.starts_with("<!doctype html>"));
    assert_has(&page, "The audit fails: 1 drift finding.");
    assert_has(&repo.error(&["audit", "-o", "html", "--propose"]), "no form as a page");
    assert_has(&repo.error(&["-o", "html"]), "can print only");
}
