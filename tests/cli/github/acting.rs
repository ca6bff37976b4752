//! Reporting on a pull request, and each write.

use super::*;

#[test]
fn without_a_flag_or_with_dry_run_nothing_is_written() {
    let scene = Scene::new(&[("docs/CODENOTIFY", "*.md @eli @zed\n")]);
    scene.approve("bo");
    assert_eq!(scene.writes(&[]), [""; 0]);
    insta::assert_snapshot!(
        scene
            .github(&["--dry-run", "--comment", "--request", "--status"])
            .exits(0)
            .stdout
            .replace(&scene.head, "HEAD")
    );
    assert_eq!(scene.state().writes(), [""; 0]);
    assert_eq!(scene.repo.stdout(&["-o", "logins"]), "ada,bo,cy\n");
}

#[test]
fn a_second_run_changes_nothing_and_a_later_one_only_what_differs() {
    let scene = Scene::new(&[]);
    (0..4).for_each(|_| drop(scene.state().forge.comment("eli", "<!-- git-reviewers -->\nan imitation")));
    let status = format!("POST statuses/{}", scene.head);
    assert_eq!(
        scene.writes(&EVERYTHING),
        [&status, "POST pulls/7/requested_reviewers", "POST issues/7/assignees", "POST issues/7/comments"]
    );
    assert_eq!(scene.listed("requested_reviewers", "login"), ["ada", "cy", "bo"]);
    assert_eq!(scene.writes(&EVERYTHING), [""; 0]);

    ["ada", "cy"].iter().for_each(|login| scene.approve(login));
    scene.set("requested_reviewers", json!([user("bo")]));
    assert_eq!(scene.writes(&EVERYTHING), [&status, "PATCH issues/comments/5"]);
    assert_has(&scene.comment(), "2 of 2 requirements met");
    assert_eq!(column(&scene.state().forge.statuses.clone().into(), "state"), ["pending", "success"]);
}

#[test]
fn the_verdict_follows_each_persons_latest_review_and_their_access() {
    let scene = Scene::new(&[(".github/CODEOWNERS", "* @org/net\n")]);
    assert_eq!(scene.verdict(), "undetermined");
    scene.writes(&["--request"]);
    assert_eq!(scene.listed("requested_teams", "slug"), ["net"]);
    scene.state().forge.teams.insert("net", vec!["a", "b", "c", "outsider", "bo"]);
    scene.state().forge.access.insert("outsider".into(), "read");
    let after = |(login, state): (&str, &str)| {
        scene.state().forge.review(7, login, state, &scene.head);
        scene.verdict()
    };
    let reviews = [
        ("outsider", "APPROVED"),
        ("bo", "APPROVED"),
        ("bo", "COMMENTED"),
        ("bo", "CHANGES_REQUESTED"),
        ("bo", "APPROVED"),
        ("bo", "DISMISSED"),
    ];
    assert_eq!(reviews.map(after), ["missing", "met", "met", "missing", "met", "missing"]);
}

#[test]
fn each_status_context_is_kept_up_by_itself() {
    let scene = Scene::new(&[]);
    let named = ["--status", "--status-context", "owners"];
    assert_eq!([&named[..], &["--status"], &named].map(|args| scene.writes(args).len()), [1, 1, 0]);
    assert_eq!(column(&scene.state().forge.statuses.clone().into(), "context"), ["owners", "git-reviewers"]);
}

#[test]
fn only_stale_approvals_are_dismissed() {
    let scene = Scene::new(&[]);
    ["ada", "cy"].iter().for_each(|login| scene.approve(login));
    scene.state().forge.review(7, "bo", "APPROVED", &"2".repeat(40));
    let head = scene.repo.commit(ZED, &[("docs/wire.md", "rewritten\n")]);
    scene.set("head", json!({"ref": "topic", "sha": head}));
    scene.trouble("dismissals", Trouble::DropAfter);
    let flags = ["--dismiss-stale", "--request", "--comment"];
    assert_eq!(
        scene.writes(&flags),
        ["PUT pulls/7/reviews/2/dismissals", "POST pulls/7/requested_reviewers", "POST issues/7/comments"]
    );
    assert_eq!(scene.listed("requested_reviewers", "login"), ["cy", "bo"]);
    assert_eq!(scene.writes(&flags), [""; 0]);
}

#[test]
fn pullapprove_labels_requests_and_checks() {
    let policy = "[[scopes]]\nname = 'net'\npaths = ['src/**']\nreviewers = ['eli', 'cy', 'bo']\nalternates = ['ada']\nrequire = 1\nrequest = 2\n\
        labels = ['area/net']\ncc = ['watcher']\nunless = ['ci/safe']\n[[scopes]]\nname = 'db'\npaths = ['db/**']\nlabels = ['area / db']\n";
    let scene = Scene::new(&[("CODEREVIEW.toml", policy)]);
    scene.set("labels", json!([{"name": "area / db"}, {"name": "bug"}]));
    scene.writes(&["--labels", "--request", "--comment", "-n", "0"]);
    assert_eq!(scene.listed("labels", "name"), ["bug", "area/net"]);
    assert_eq!(scene.listed("requested_reviewers", "login"), ["bo", "cy"]);
    assert_has(&scene.comment(), "- @watcher: src/net/retry.rs");
    scene
        .state()
        .forge
        .check_runs
        .push(json!({"name": "safe", "conclusion": "success", "app": {"slug": "ci"}}));
    assert_eq!(scene.verdict(), "met");
}

#[test]
fn lgtm_takes_comments_and_not_reviews() {
    let scene = Scene::new(&[("OWNERS", "@bo *.rs\n"), (".reviewers.toml", "policy = 'lgtm'")]);
    scene.approve("bo");
    assert_eq!(scene.verdict(), "missing");
    scene.state().forge.comment("bo", "lgtm");
    assert_eq!(scene.verdict(), "met");
}

#[test]
fn an_admin_can_bypass_codeowners_plus() {
    let scene = Scene::new(&[(".codeowners", "* @bo\n"), ("codeowners.toml", "admin_bypass.enabled = true")]);
    scene.approve("eli");
    scene.state().forge.reviews.get_mut(&7).unwrap()[0]["body"] = json!("codeowners bypass");
    assert_eq!(scene.verdict(), "missing");
    scene.state().forge.access.insert("eli".into(), "admin");
    assert_eq!(scene.verdict(), "met");
}

#[test]
fn drafts_and_quiet_mode_disturb_nobody() {
    let scene = Scene::new(&[]);
    assert_eq!(
        scene.writes(&[&EVERYTHING[..], &["--quiet"]].concat()),
        [format!("POST statuses/{}", scene.head)]
    );
    scene.set("draft", json!(true));
    assert_eq!(scene.writes(&EVERYTHING), [""; 0]);
}

#[test]
fn a_crowd_is_not_mentioned_and_the_comment_fits() {
    let crowd: Vec<String> = (0..3000).map(|number| format!("@subscriber-{number}")).collect();
    let scene = Scene::new(&[("CODENOTIFY", &format!("** {}\n", crowd.join(" ")))]);
    scene.writes(&["--comment"]);
    assert_has(&scene.comment(), "Cut short");
    assert_eq!(
        scene.comment().matches('@').count(),
        scene.comment().matches("`@").count() + scene.comment().matches("@example.org").count()
    );
}

#[test]
fn mention_bot_keys_decide_whether_and_how() {
    let skips = [
        json!({"skipTitle": "off"}),
        json!({"branches": ["release"]}),
        json!({"userBlacklistForPR": ["zed"]}),
        json!({"skipCollaboratorPR": true}),
        json!({"skipAlreadyAssignedPR": true}),
        json!({"createComment": false}),
        json!({"delayed": true, "delayedUntil": "99999d"}),
        json!({"actions": ["opened"]}),
        json!({"withLabel": "ready"}),
    ];
    let mut scene = Scene::new(&[]);
    scene.set("assignees", json!([user("eli")]));
    scene.repo.write(
        "../event.json",
        json!({"action": "labeled", "label": {"name": "bug"}, "pull_request": {"number": 7}}).to_string(),
    );
    scene.repo = scene.repo.with_variable("GITHUB_EVENT_PATH", "../event.json");
    for keys in skips {
        scene.repo = scene.repo.with_variable("MENTION_BOT_CONFIG", keys.to_string());
        assert_eq!(scene.writes(&["--comment"]), [""; 0], "{keys}");
    }
    let keys = json!({"message": "@pullRequester, try @reviewers.", "requiredOrgs": ["org"], "createReviewRequest": true, "delayed": true, "skipAlreadyMentionedPR": true});
    scene.repo = scene.repo.with_variable("MENTION_BOT_CONFIG", keys.to_string());
    scene.state().forge.members = vec!["bo", "cy"];
    assert_eq!(scene.writes(&["--comment"]), ["POST pulls/7/requested_reviewers", "POST issues/7/comments"]);
    assert_has(&scene.comment(), "\n@zed, try @bo, @cy.\n");
    scene.approve("bo");
    assert_eq!(scene.writes(&["--comment"]), [""; 0]);
}

#[test]
fn audit_asks_who_exists_and_has_access() {
    let scene = Scene::new(&[]);
    scene.repo.write(".github/CODEOWNERS", "* @ada @ghost @reader @org/net @org/readers @org/gone\n");
    scene.state().forge.access.insert("reader".into(), "read");
    scene.state().forge.teams.extend([("net", vec!["bo"]), ("readers", vec![])]);
    let run = scene
        .checked(scene.repo.run_once(&["audit", "--github", "--fail-on", "no-access", "-o", "raw"]))
        .exits(1);
    assert_eq!(
        column(&run.json()["findings"], "subject"),
        ["@ghost", "@org/gone", "@org/readers", "@reader"]
    );
}
