//! Refusals, rate limits, server errors and dropped connections.

use super::*;

fn reply(status: u16, headers: &str, message: &str) -> Trouble {
    Trouble::Reply(status, headers.to_owned(), message.to_owned())
}

#[test]
fn passing_trouble_is_retried() {
    let scene = Scene::new(&[]);
    scene.trouble("GET /repos/org/parcel/pulls/7", reply(502, "", "Bad Gateway"));
    scene.trouble("/reviews", Trouble::DropBefore);
    scene.trouble("/comments", reply(429, "Retry-After: 0\r\n", "slow down"));
    scene.trouble(
        "/commits",
        reply(403, "X-RateLimit-Remaining: 0\r\nX-RateLimit-Reset: 1\r\n", "API rate limit exceeded"),
    );
    scene.trouble(
        "POST /repos",
        reply(307, "Location: /api/v3/repos/org/parcel/pulls/7/requested_reviewers\r\n", "moved"),
    );
    scene.writes(&["--request"]);
    assert!(scene.state().troubles.is_empty());
    assert_eq!(scene.listed("requested_reviewers", "login").len(), 3);
}

#[test]
fn retries_are_bounded() {
    let scene = Scene::new(&[]);
    (0..9).for_each(|_| scene.trouble("pulls", reply(429, "Retry-After: 0\r\n", "slow down")));
    assert_has(&scene.github(&["--pr", "7"]).exits(2).stderr, "rate limit reached");
    assert_eq!(scene.state().log.len(), 4);
}

#[test]
fn a_comment_is_posted_once_whenever_the_connection_drops() {
    for trouble in [Trouble::DropBefore, Trouble::DropAfter, reply(500, "", "oops")] {
        let scene = Scene::new(&[]);
        scene.trouble("POST /repos", trouble);
        scene.writes(&["--comment"]);
        assert_eq!(scene.state().forge.comments.len(), 1);
    }
}

#[test]
fn one_who_cannot_be_asked_does_not_sink_the_rest() {
    let scene = Scene::new(&[]);
    scene.state().forge.unaskable.push("ada");
    scene.state().forge.access.remove("eli");
    let run = scene.github(&["--request", "-n", "4"]).exits(0);
    assert_eq!(scene.listed("requested_reviewers", "login"), ["cy", "bo"]);
    assert_has(&run.stderr, "cannot ask eli, who has no access");
    assert_has(&run.stdout, "- declined: ask `ada` to review");
}

#[test]
fn a_failure_part_way_says_what_was_done_and_the_next_run_finishes() {
    let scene = Scene::new(&[]);
    scene.trouble(
        "POST /repos/org/parcel/issues/7/comments",
        reply(403, "X-Accepted-GitHub-Permissions: issues=write\r\n", &format!("Not accessible by {TOKEN}")),
    );
    let run = scene.github(&EVERYTHING).exits(2);
    assert_has(&run.stdout, "- done: assign");
    assert_has(&run.stdout, "- done: set the status");
    assert_has(
        &run.stderr,
        "could not post the comment: POST /repos/org/parcel/issues/7/comments: 403 Not accessible by *** (the token needs the permission issues=write)",
    );
    assert_eq!(scene.writes(&EVERYTHING), ["POST issues/7/comments"]);
}

#[test]
fn the_token_goes_to_no_other_server() {
    let other = Server::start(Forge::default());
    let elsewhere = format!("{}/repos/org/parcel/pulls/7/reviews", other.url);
    for trouble in [
        reply(302, &format!("Location: {elsewhere}\r\n"), ""),
        reply(200, &format!("Link: <{elsewhere}>; rel=\"next\"\r\n"), ""),
    ] {
        let scene = Scene::new(&[]);
        scene.trouble("/reviews", trouble);
        assert_has(&scene.github(&[]).exits(2).stderr, "points to another host");
    }
    assert_eq!(other.state().log, [""; 0]);
}

#[test]
fn what_is_missing_is_named() {
    let scene = Scene::new(&[]);
    assert_has(&scene.github(&["--pr", "8"]).exits(2).stderr, "cannot read pull request 8");
    assert_has(
        &scene.repo.with_variable("GH_TOKEN", "revoked-token").run_once(&["github"]).exits(2).stderr,
        "the token is wrong or has expired",
    );
    scene.set("head", json!({"ref": "other", "sha": "3".repeat(40)}));
    assert_has(&scene.github(&[]).exits(2).stderr, "has no open pull request from topic");
    assert_has(&scene.github(&["--pr", "7"]).exits(2).stderr, "`git fetch origin refs/pull/7/head`");
}

#[test]
fn a_broken_policy_is_published_as_an_error() {
    let scene = Scene::new(&[("CODEREVIEW.toml", "scope = 1")]);
    scene.github(&["--status"]).exits(2);
    assert_eq!(scene.state().forge.statuses[0]["state"], "error");
}
