//! Finding the server and the merge request, guarding the token, and coping with a server in trouble.

use super::*;

fn without(repo: &Repo, names: &[&str]) -> Repo {
    names.iter().fold(repo.clone(), |repo, name| repo.with_variable(name, ""))
}

fn in_job(scene: &Scene, variables: &[(&str, &str)]) -> Repo {
    let repo = without(&scene.repo, &["GITLAB_HOST", "GITLAB_REPO"])
        .with_variable("CI_API_V4_URL", &scene.server.url);
    let usual = [("CI_PROJECT_PATH", PATH), ("CI_JOB_TOKEN", "job-secret")];
    usual.iter().chain(variables).fold(repo, |repo, (name, value)| repo.with_variable(name, value))
}

#[test]
fn a_pipeline_names_its_merge_request_and_a_schedule_all() {
    let scene = Scene::new(&[]);
    let head = scene.repo.git(&["rev-parse", "topic"]);
    scene.repo.git(&["checkout", "-q", "--detach", "main"]);
    scene.open_another(8, &scene.repo.git(&["rev-parse", "main"]), &[]);
    let answer = |variables| scene.checked(in_job(&scene, variables).run_once(&["gitlab", "-o", "raw"]));
    let of_fork = [
        ("CI_PROJECT_PATH", "zed/parcel"),
        ("CI_MERGE_REQUEST_PROJECT_PATH", PATH),
        ("CI_MERGE_REQUEST_IID", "7"),
    ];
    assert_eq!(answer(&of_fork).exits(0).json()["pull"]["number"], 7);
    let (of_branch, scheduled) =
        ([("CI_COMMIT_SHA", &*head)], [("CI_COMMIT_SHA", &*head), ("CI_PIPELINE_SOURCE", "schedule")]);
    let counts =
        [&of_branch[..], &scheduled].map(|job| answer(job).json()["pulls"].as_array().unwrap().len());
    assert_eq!(counts, [1, 2]);
    assert_has(&answer(&[("CI_MERGE_REQUEST_IID", "x")]).exits(2).stderr, "CI_MERGE_REQUEST_IID is `x`");
    assert_has(&scene.run(&[]).exits(2).stderr, "Name the merge request with --mr N.");
}

#[test]
fn a_branch_is_not_its_namesake_in_a_strangers_fork() {
    let scene = Scene::new(&[]);
    scene.set("source_project_id", json!(77));
    assert_has(&scene.run(&[]).exits(2).stderr, "has no open merge request from topic");
    scene.repo.git(&["remote", "add", "origin", &scene.server.url.replace("api/v4", "zed/parcel.git")]);
    assert_eq!(scene.answer(&[])["pull"]["number"], 7);
}

#[test]
fn a_job_token_is_told_what_to_create() {
    let scene = Scene::new(&[]);
    for token in ["", "job-secret"] {
        for args in [&["gitlab", "--comment"][..], &["gitlab"]] {
            let error = in_job(&scene, &[("GITLAB_TOKEN", token)]).run_once(args).exits(2).stderr;
            assert_has(&error, "CI_JOB_TOKEN");
            assert_has(&error, "Create a project, group or personal access token with the scope `api`");
        }
    }
    assert_eq!(scene.state().writes(), [""; 0]);
}

#[test]
fn a_remote_gets_the_token_only_if_it_is_gitlab() {
    let scene = Scene::new(&[]);
    scene.repo.git(&["remote", "add", "origin", &scene.server.url.replace("api/v4", &format!("{PATH}.git"))]);
    let repo =
        without(&scene.repo, &["GITLAB_HOST", "GITLAB_REPO"]).with_variable("CI_JOB_TOKEN", "job-secret");
    assert_has(
        &scene.checked(repo.run_once(&["gitlab"])).exits(2).stderr,
        "GITLAB_TOKEN is not sent to 127.0.0.1",
    );
    assert!(!scene.state().has_seen_token);
    scene.state().is_enterprise = true;
    assert_has(&scene.checked(repo.run_once(&["gitlab"])).exits(0).stderr, "set GITLAB_HOST");

    let other = Server::start(Project::default());
    scene.trouble("/notes", Trouble::refusal(302, &format!("Location: {}/notes\r\n", other.url)));
    assert_has(&scene.run(&[]).exits(2).stderr, "points to another host");
    assert_eq!(other.state().log, [""; 0]);
}

#[test]
fn passing_trouble_is_retried_and_nothing_is_written_twice() {
    let scene = Scene::new(&[]);
    scene.trouble("/approvals", Trouble::refusal(502, ""));
    scene.trouble("/versions", Trouble::DropBefore);
    scene.trouble("/notes", Trouble::refusal(429, "Retry-After: 0\r\n"));
    scene.trouble("/reviewers", Trouble::refusal(429, "RateLimit-Remaining: 0\r\nRateLimit-Reset: 1\r\n"));
    for write in ["parcel/statuses/", "PUT", "POST /projects/org%2Ftools%2Fparcel/merge_requests/7/notes"] {
        scene.trouble(write, Trouble::DropAfter);
    }
    scene.writes(&EVERYTHING);
    assert!(scene.state().troubles.is_empty());
    assert_eq!(scene.state().forge.request(7).notes.iter().filter(|note| note["system"] == false).count(), 1);
    assert_has(&scene.status(), "pending");
    assert_eq!(scene.writes(&EVERYTHING), [""; 0]);
}

#[test]
fn a_refusal_says_what_is_missing() {
    let scene = Scene::new(&[]);
    let expired = scene.repo.with_variable("GITLAB_TOKEN", "revoked").run_once(&["gitlab"]);
    assert_has(&expired.exits(2).stderr, "401 Unauthorized (the token is wrong or has expired)");
    assert_has(&scene.run(&["--mr", "8"]).exits(2).stderr, "cannot read merge request 8");
    scene.trouble("PUT", Trouble::Reply(403, String::new(), format!("403 Forbidden for {TOKEN}")));
    let run = scene.run(&["--request", "--comment"]).exits(2);
    assert_has(&run.stderr, "403 Forbidden for *** (the token needs the scope api and the Developer role)");
    assert_has(&run.stdout, "- done: post the comment");
    scene.trouble("/notes", Trouble::refusal(429, "Retry-After: 3000\r\n"));
    assert_has(&scene.run(&[]).exits(2).stderr, "run again in 3000 seconds");
    scene.set("sha", json!("3".repeat(40)));
    assert_has(&scene.run(&[]).exits(2).stderr, "`git fetch origin refs/merge-requests/7/head`");
    scene.set("sha", Value::Null);
    assert_has(&scene.run(&[]).exits(2).stderr, "merge request 7 has no commits yet");
}

/// `PYTHON` is an interpreter that has the package.
#[test]
#[ignore = "needs python-gitlab"]
fn the_pretend_server_suits_python_gitlab() {
    let scene = Scene::owned_by("* @ada\n");
    scene.set_team(&["ada", "bo", "cy", "eli"]);
    scene.set_busy(&["bo"]);
    scene.trouble("/versions", Trouble::refusal(429, "Retry-After: 0\r\n"));
    let mut python = scene.repo.command(&std::env::var("PYTHON").unwrap());
    python.args(["-", scene.server.url.trim_end_matches("/api/v4"), TOKEN]);
    scene.checked(Run::of(&mut python, include_bytes!("python_gitlab.py"))).exits(0);
    assert_eq!(scene.asked_on(7), ["ada", "bo"]);
    assert_eq!([scene.comment(), scene.status()], ["Edited", "success: Fine"]);
}
