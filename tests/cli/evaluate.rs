//! Replaying history.

use crate::support::*;

/// Ada and Di each write one directory; `reviewer` is given the commit's number.
fn reviewed(commits: usize, reviewer: impl Fn(usize) -> String) -> Repo {
    let mut stream = String::new();
    for number in 0..commits {
        let (who, directory) = [(ADA, "net"), (DI, "store")][number % 2];
        let (time, message) =
            (EPOCH + number as i64 * DAY, format!("change\n\nReviewed-by: {}", reviewer(number)));
        stream +=
            &format!("commit refs/heads/main\ncommitter {who} {time} +0000\ndata <<END\n{message}\nEND\n");
        stream += &format!("M 100644 inline {directory}/a.c\ndata <<END\n{number}\nEND\n");
    }
    let repo = Repo::new();
    repo.git_with_input(&["fast-import", "--quiet"], stream.as_bytes());
    repo
}

fn steady() -> Repo {
    reviewed(48, |number| [BO, CY][number % 2].to_owned())
}

#[test]
fn steady_reviewers_are_found_where_blame_finds_none() {
    insta::assert_snapshot!(steady().stdout(&["evaluate", "--changes", "20"]));
}

#[test]
fn the_answer_is_out_of_sight() {
    let result =
        reviewed(12, |number| format!("Once Only{number} <r{number}@example.org>")).json(&["evaluate"]);
    assert_eq!((result["changes"].as_u64(), result["suggested"]["top5"].as_f64()), (Some(11), Some(0.0)));
}

#[test]
fn fitted_weights_work_as_settings() {
    let repo = steady();
    let report = repo.stdout(&["evaluate", "--fit"]);
    assert_has(&report, "Learned on the 31 changes before");
    repo.write(".reviewers.toml", report.split("```").nth(1).unwrap().trim_start_matches("toml"));
    assert_eq!(repo.json(&["evaluate", "--changes", "10"])["suggested"]["top1"], 1.0);
    repo.write(".reviewers.toml", "[weights]\nreviewed-author = -9.0");
    let first = &repo.json(&["-b", "main~1", "--head", "main"])["suggested"][0];
    assert!(first["signals"]["reviews"].as_f64().unwrap() < -8.0, "{first}");
}

#[test]
fn too_little_evidence_is_said() {
    let repo = reviewed(5, |_| "nobody".to_owned());
    assert_has(&repo.stdout(&["evaluate"]), "No review evidence");
    assert!(repo.json(&["evaluate"])["suggested"].is_null());
    assert_has(
        &reviewed(5, |_| BO.to_owned()).error(&["evaluate", "--fit"]),
        "needs at least 30 reviewed changes",
    );
}

#[test]
fn hard_changes_are_those_that_the_busiest_did_not_review() {
    let reviewer = |number: usize| if number == 11 { "Rare Bird <r@example.org>" } else { BO }.to_owned();
    let result = reviewed(12, reviewer).json(&["evaluate", "--changes", "4"]);
    assert_eq!((&result["hard_changes"], &result["busiest"]["top3"]), (&1.into(), &0.75.into()));
    assert_eq!((&result["suggested"]["hard_top3"], &result["real_crowding"]), (&0.0.into(), &1.0.into()));
}

#[test]
fn a_change_that_cannot_be_replayed_is_reported() {
    let repo = Repo::new();
    for number in 0..4 {
        repo.wait(2 * DAY);
        repo.commit_saying(
            ADA,
            &format!("work\n\nAcked-by: {BO}"),
            &[("src/a.c", &numbered("a", number + 1))],
        );
    }
    let tree = repo.git(&["rev-parse", "main~3:src"]);
    std::fs::remove_file(repo.path.join(".git/objects").join(&tree[..2]).join(&tree[2..])).unwrap();
    let result = repo.run_once(&["evaluate", "-o", "raw"]).exits(0).json();
    assert_eq!((&result["changes"], &result["failed"]), (&2.into(), &1.into()));
    assert_has(&result["warnings"].to_string(), "1 change could not be replayed");
}

#[test]
fn other_repositories_join_the_sample() {
    let hopeless = reviewed(12, |number| format!("Once Only{number} <r{number}@example.org>"));
    let result = steady().json(&["evaluate", "--changes", "10", "--with", hopeless.path.to_str().unwrap()]);
    assert_eq!((result["changes"].as_u64(), result["suggested"]["top5"].as_f64()), (Some(20), Some(0.5)));
}

#[test]
fn one_thread_gives_the_same_figures() {
    let repo = steady();
    let alone = repo.with_variable("RAYON_NUM_THREADS", "1");
    assert_eq!(alone.json(&["evaluate", "--changes", "10"]), repo.json(&["evaluate", "--changes", "10"]));
}
