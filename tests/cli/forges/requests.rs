//! What a run and a sync cost in requests.

use serde_json::json;

use super::*;

fn with_merged<S: Hosted>(count: u64) -> S {
    let scene = S::new(&[]);
    let past = commits(scene.parts().0, "main");
    (100..100 + count)
        .zip(past.iter().cycle())
        .for_each(|(number, commit)| scene.add_merged(number, &commit.id, "eli"));
    scene
}

fn requests_of(scene: &impl Hosted, args: &[&str]) -> usize {
    scene.state().log.clear();
    scene.run(args).exits(0);
    scene.state().log.len()
}

fn stored<S: Hosted>(scene: &S) -> Value {
    let path = format!(".git/reviewers/{}.json", S::COMMAND);
    serde_json::from_str(&scene.parts().0.read(&path)).unwrap()
}

fn five_hundred_are_synced_in_about_ten_requests<S: Hosted>() {
    let scene = with_merged::<S>(520);
    scene.state().has_full_pages = true;
    assert_eq!(requests_of(&scene, &["sync"]), if S::COMMAND == "github" { 6 } else { 11 });
    assert!(requests_of(&scene, &["sync"]) <= 2);
    scene.add_merged(900, &"1".repeat(40), "bo");
    let answer = scene.run(&["sync"]).exits(0).stdout;
    assert_has(&answer, "the reviews of 1 ");
    assert_has(&answer, "Stored: 501 ");
    assert_eq!(stored(&scene)["logins"]["cy@example.org"], "cy");
    assert_eq!(scene.parts().0.suggested(&["--signals", "reviews", "-n", "1"]), ["Eli Elm"]);
}

fn rest_stores_the_same_when_a_query_fails_with_status_200<S: Hosted>() {
    let scene = with_merged::<S>(7);
    scene.run(&["sync"]).exits(0);
    let wanted = stored(&scene);
    for answer in
        [json!({"errors": [{"type": "FORBIDDEN", "message": TOKEN}], "data": {}}), json!({"data": null})]
    {
        scene.parts().0.run_once(&["cache", "clear", "--all"]).exits(0);
        scene.state().query_answers = vec![answer];
        assert_has(&scene.run(&["sync"]).exits(0).stderr, "using the REST API");
        assert_eq!(stored(&scene)["pulls"], wanted["pulls"]);
    }
}

fn a_page_that_takes_too_long_is_asked_for_again<S: Hosted>() {
    let scene = with_merged::<S>(120);
    scene.state().has_full_pages = true;
    scene.trouble("graphql", Trouble::refusal(504, ""));
    scene.state().query_answers = vec![json!({"errors": [{"message": "Timeout on a field"}], "data": null})];
    let run = scene.run(&["sync"]).exits(0);
    assert_eq!(run.stderr, "");
    assert_has(&run.stdout, "Stored: 120 ");
    assert!(scene.state().log.len() < 12);
}

on_both_forges!(
    five_hundred_are_synced_in_about_ten_requests,
    rest_stores_the_same_when_a_query_fails_with_status_200,
    a_page_that_takes_too_long_is_asked_for_again,
);

/// Everybody has an account, 500 commits were merged with a review, and 30 other requests are open.
fn measure<S: Hosted>(clone: &str, binary: &str) {
    let scene = S::on(Repo::new().at(clone), "zed");
    scene.state().has_full_pages = true;
    scene.state().is_unchecked = true;
    let past = commits(scene.parts().0, "main");
    let login =
        |commit: &Commit| commit.name.to_lowercase().replace(|c: char| !c.is_ascii_alphanumeric(), "") + "1";
    let people: std::collections::BTreeMap<&str, String> =
        past.iter().map(|one| (&*one.email, login(one))).collect();
    people.iter().for_each(|(email, login)| scene.add_account(login, email));
    let run = |args: &[&str]| {
        scene.state().log.clear();
        let run = Run::of(scene.parts().0.command(binary).arg(S::COMMAND).args(args), b"");
        let run = scene.checked(run).exits(0);
        let requests = scene.state().log.len();
        let writes = scene.state().writes().len();
        println!(
            "{}{}=> {} {}: {requests} requests, {writes} writes\n",
            run.stderr,
            run.stdout,
            S::COMMAND,
            args.join(" ")
        );
        writes
    };
    let forget =
        || drop(Run::of(scene.parts().0.command(binary).args(["cache", "clear", "--all"]), b"").exits(0));
    let flags = ["--comment", "--request", "--status"];
    forget();
    for (number, commit) in (8..38).zip(&past) {
        scene.open_another(number, &commit.id, &[&people[&*commit.email]]);
    }
    assert!(run(&flags) > 0);
    assert_eq!(run(&flags), 0);
    forget();
    for (number, pair) in (100..600).zip(past.windows(2)) {
        scene.add_merged(number, &pair[0].id, &people[&*pair[1].email]);
    }
    (0..2).for_each(|_| assert_eq!(run(&["sync"]), 0));
    forget();
}

/// `FORGE_CLONE` is a scratch clone with the branches `main` and `topic`, on the latter.
#[test]
#[ignore = "needs a clone of a real project, and prints what it measures"]
fn on_a_real_project() {
    let (clone, binary) = (std::env::var("FORGE_CLONE").unwrap(), std::env::var("FORGE_BINARY"));
    measure::<crate::github::Scene>(&clone, binary.as_deref().unwrap_or(BINARY));
    measure::<crate::gitlab::Scene>(&clone, binary.as_deref().unwrap_or(BINARY));
}
