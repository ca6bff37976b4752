//! `--fetch`, in a clone that has only the base branch.

use super::*;

fn an_approved_commit_that_no_branch_holds_is_fetched<S: Hosted>() {
    let mut scene = S::new(&[(".github/CODEOWNERS", "* @ada\n"), ("CODEOWNERS", "* @ada\n")]);
    scene.approve("ada");
    let origin = scene.parts().0.clone();
    origin.by(ZED).git(&["rebase", "-q", "main"]);
    scene.pushed();
    let job = origin.clone_with("job", &["--single-branch", "-b", "main"]);
    let refs = job.git(&["for-each-ref"]);
    let run =
        |args: &[&str]| scene.checked(job.run_once(&[&[S::COMMAND, S::NUMBER_FLAG, "7"], args].concat()));

    assert_has(&run(&[]).exits(2).stderr, "--fetch");
    assert_eq!(run(&["--fetch", "-o", "raw"]).exits(0).json()["check"]["status"], "met");
    assert_eq!((job.git(&["for-each-ref"]), job.git(&["status", "--short"])), (refs, String::new()));
}

fn a_failed_fetch_leaves_an_error_status<S: Hosted>() {
    let scene = S::new(&[]);
    let job = scene.parts().0.clone_with("job", &["--single-branch", "-b", "main"]);
    job.git(&["remote", "set-url", "origin", "../gone"]);
    let run = scene.checked(job.run_once(&[S::COMMAND, S::NUMBER_FLAG, "7", "--fetch", "--status"])).exits(2);
    assert_has(&run.stderr, "cannot fetch from origin");
    assert_has(&scene.status(), "is not in this clone");
}

on_both_forges!(an_approved_commit_that_no_branch_holds_is_fetched, a_failed_fetch_leaves_an_error_status);
