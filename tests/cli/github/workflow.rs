//! The Action's script, in a job like GitHub's.

#![cfg(unix)]

use std::os::unix::fs::PermissionsExt;

use super::*;

/// A `gh` that knows a token, one open pull request and no reviews.
const GH: &str = "#!/bin/sh\ncase $1 in auth) echo secret-token-4711 ;; pr) echo 7 ;; esac\n";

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
        job.write("../bin/gh", GH);
        std::fs::set_permissions(job.path.join("../bin/gh"), std::fs::Permissions::from_mode(0o755)).unwrap();

        let mut command = job.command("bash");
        command
            .args([
                "-c",
                "PATH=$PWD/../bin:$PATH exec bash \"$0\"",
                concat!(env!("CARGO_MANIFEST_DIR"), "/action/run.sh"),
            ])
            .env_remove("GH_TOKEN");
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
