//! Who is asked, and when.

use super::*;

const ONLY_RULES: [&str; 2] = ["-n", "0"];
const NO_OWNERS: (&str, &str) = (".github/CODEOWNERS", "");
const NOBODY: [&str; 0] = [];

fn owned_by(owners: &str) -> Scene {
    Scene::new(&[(".github/CODEOWNERS", &format!("* {owners}\n"))])
}

#[test]
fn those_without_access_are_passed_over_and_a_rule_with_nobody_left_says_so() {
    let scene = owned_by("@ada @bo");
    scene.state().forge.access.insert("ada".to_owned(), "read");
    assert_eq!(scene.newly_asked(&ONLY_RULES), ["bo"]);
    scene.state().forge.access.remove("bo");
    assert_eq!(scene.status_after(&[]), "error: Nobody with write access is left to approve *");
    assert_has(&scene.github(&[]).stdout, "no write access for ada, bo");
}

#[test]
fn a_suggestion_without_access_gives_way_to_the_next() {
    let best = Scene::new(&[NO_OWNERS]).newly_asked(&["-n", "2"]);
    let scene = Scene::new(&[NO_OWNERS]);
    scene.state().forge.access.remove(&best[0]);
    assert_eq!(scene.newly_asked(&["-n", "1"]), best[1..]);
}

#[test]
fn whoever_is_asked_already_counts() {
    for owner in ["ada", "bo"] {
        let scene = owned_by("@ada @bo");
        scene.set("requested_reviewers", json!([user(owner)]));
        assert_eq!(scene.newly_asked(&ONLY_RULES), NOBODY);
    }
    let scene = owned_by("@org/net");
    scene.state().forge.teams.insert("net", vec!["ada", "bo"]);
    scene.set("requested_teams", json!([{"slug": "net"}]));
    assert_eq!(scene.newly_asked(&ONLY_RULES), NOBODY);

    let scene = Scene::new(&[NO_OWNERS]);
    scene.state().forge.access.insert("gus".to_owned(), "write");
    scene.set("requested_reviewers", json!([user("gus")]));
    assert_eq!(scene.newly_asked(&["-n", "2"]).len(), 1);
    assert_eq!(scene.newly_asked(&["-n", "2"]), NOBODY);
}

#[test]
fn a_stale_or_lost_approval_is_asked_for_again_once() {
    for is_lost in [false, true] {
        let mut scene = owned_by("@ada @bo");
        scene.approve("bo");
        scene.state().forge.review(7, "bo", "COMMENTED", &scene.head);
        match is_lost {
            true => scene.state().forge.reviews.get_mut(&7).unwrap()[0]["commit_id"] = Value::Null,
            false => scene.push(&[("new.txt", "new\n")]),
        }
        assert_eq!(scene.newly_asked(&ONLY_RULES), ["bo"]);
        scene.state().forge.review(7, "bo", "COMMENTED", &scene.head);
        assert_eq!(scene.newly_asked(&ONLY_RULES), NOBODY);
    }
}

#[test]
fn a_request_that_was_removed_by_hand_goes_to_somebody_else() {
    let scene = owned_by("@ada @bo");
    for wanted in [&["ada"][..], &["bo"], &[]] {
        assert_eq!(scene.newly_asked(&ONLY_RULES), wanted);
        scene.set("requested_reviewers", json!([]));
        for login in wanted {
            scene.state().forge.event("review_request_removed", json!({"requested_reviewer": user(login)}));
        }
    }
}

#[test]
fn a_team_is_asked_once() {
    let scene = owned_by("@org/net");
    assert_eq!(scene.newly_asked(&ONLY_RULES), ["net"]);
    scene.approve("ada");
    scene.set("requested_teams", json!([]));
    assert_eq!(scene.newly_asked(&ONLY_RULES), NOBODY);
}

#[test]
fn only_the_comment_of_our_own_app_is_edited() {
    let scene = owned_by("@ada");
    scene.state().forge.app = Some("ours");
    for app in ["github-actions[bot]", "other[bot]"] {
        scene.state().forge.comment(app, "<!-- git-reviewers -->\ntheirs");
    }
    assert_eq!(scene.writes(&["--comment"]), ["POST issues/7/comments"]);
    scene.approve("ada");
    assert_eq!(scene.writes(&["--comment"]), ["PATCH issues/comments/3"]);
}

#[test]
fn nobody_is_called_before_their_step() {
    let workflow = "[[workflow]]\nname = 'usual'\n\
        [[workflow.step]]\nname = 'CI'\nchecks = ['build', 'jenkins']\nmessage = 'Get **CI** green first.'\n\
        [[workflow.step]]\nname = 'Owners'\nrules = true\n\
        [[workflow.step]]\nname = 'Release'\nreviewers = ['bo']\n";
    let scene = Scene::new(&[(".github/CODEOWNERS", "* @ada\n"), (".reviewers.toml", workflow)]);
    assert_eq!(scene.writes(&EVERYTHING).len(), 2);
    assert_has(&scene.status(), "pending: Step 1 of 3, CI: waiting for the check build to pass");
    assert_has(&scene.comment(), "\nGet **CI** green first.\n");
    assert!(scene.comment().contains("`@ada`") && !scene.comment().contains("(@"), "{}", scene.comment());

    scene
        .state()
        .forge
        .check_runs
        .push(json!({"name": "build", "app": {"slug": "github-actions"}, "conclusion": "success"}));
    for (state, wanted) in [("failure", &[][..]), ("success", &["ada"])] {
        scene
            .state()
            .forge
            .statuses
            .push(json!({"sha": scene.head, "context": "jenkins", "state": state, "description": ""}));
        assert_eq!(scene.newly_asked(&ONLY_RULES), wanted);
    }
    assert_eq!(scene.status_after(&[]), "pending: Step 2 of 3, Owners: waiting for 1 approval from @ada");
    scene.approve("ada");
    assert_eq!(scene.newly_asked(&ONLY_RULES), ["bo"]);
    scene.approve("bo");
    assert_has(&scene.status_after(&[]), "success");
}

#[test]
fn a_busy_status_ends_when_it_expires() {
    let scene = Scene::new(&[]);
    scene.set_busy(&["ada"]);
    for (end, wanted) in [
        ("2999-01-01T00:00:00Z", json!([{"login": "ada", "why": "busy"}])),
        ("2020-01-01T00:00:00Z", json!([])),
    ] {
        scene.state().forge.busy_until = Some(end);
        assert_eq!(scene.answer(&[])["passed_over"], wanted);
    }
}
