//! The Action's script, in a job like GitHub's.

#![cfg(unix)]

use super::*;

#[test]
fn each_event_reaches_the_pull_request_from_a_clone_of_the_base() {
    for event in ["pull_request_target", "workflow_run", "schedule"] {
        let scene = Scene::new(&[]);
        scene.repo.git(&["update-ref", "refs/pull/7/head", "topic"]);
        let job = scene.repo.clone_with("job", &["--single-branch", "-b", "main"]);
        let payload = match event {
            "pull_request_target" => json!({"pull_request": {"number": 7}}),
            "workflow_run" => json!({"workflow_run": {"head_sha": scene.head, "pull_requests": []}}),
            _ => json!({}),
        };
        job.write("../event.json", payload.to_string());
        let mut command = job.command("bash");
        command.arg(concat!(env!("CARGO_MANIFEST_DIR"), "/action/run.sh"));
        command.envs([
            ("GITHUB_EVENT_NAME", event),
            ("GITHUB_EVENT_PATH", "../event.json"),
            ("GITHUB_OUTPUT", "../output"),
            ("GITHUB_STEP_SUMMARY", "../summary"),
        ]);
        command.envs([
            ("ARGUMENTS", "--comment\n--status"),
            ("PULL_NUMBER", if event == "pull_request_target" { "7" } else { "" }),
        ]);
        scene.checked(Run::of(&mut command, b"")).exits(0);
        assert_eq!(scene.state().writes().len(), 2, "{event}");
        assert_eq!(
            job.read("../output"),
            "reviewers=ada,bo,cy\nstatus=missing\npasses=false\nneeded=ada,cy\n"
        );
        assert_has(&job.read("../summary"), "## Suggested reviewers");
    }
}

#[test]
fn a_review_costs_the_same_however_many_pull_requests_are_open() {
    let requests_with = |others: u64| {
        let scene = Scene::new(&[]);
        let job = scene.repo.clone_with("job", &["--single-branch", "-b", "main"]);
        scene.repo.branch("other");
        let other = scene.repo.commit(ZED, &[("elsewhere", "x\n")]);
        (8..8 + others).for_each(|number| scene.open_another(number, &other, &[]));
        job.write("../event.json", json!({"workflow_run": {"head_sha": scene.head}}).to_string());
        let job = job.with_variable("GITHUB_EVENT_PATH", "../event.json");
        scene.checked(job.run_once(&["github", "--fetch", "--comment", "--status"])).exits(0);
        assert_ne!(job.try_git(&["cat-file", "-e", &other]).code, 0);
        let state = scene.state();
        // The test server's pages are short, so the one list takes more requests as it grows.
        state.log.iter().filter(|request| !request.contains("state=open")).count()
    };
    assert_eq!(requests_with(40), requests_with(1));
}
