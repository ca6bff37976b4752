//! Which server gets which token, when only the remote names the server.

#![cfg(unix)]

use super::*;

/// An empty variable counts as unset. A stand-in for `gh` answers like the versions that return GH_TOKEN for any host.
fn with_remote(scene: &mut Scene, url: &str, ssh_host: &str) {
    scene.repo.git(&["remote", "add", "origin", url]);
    scene.repo = (scene.repo.with_variable("GITHUB_API_URL", ""))
        .with_stand_in("gh", "#!/bin/sh\necho \"$GH_TOKEN\"\n")
        .with_stand_in("ssh", &format!("#!/bin/sh\necho hostname {ssh_host}\n"));
}

#[test]
fn another_host_gets_the_token_only_after_showing_that_it_is_an_enterprise_server() {
    let mut scene = Scene::new(&[]);
    let url = scene.server.url.replace("api/v3", REPOSITORY);
    with_remote(&mut scene, &url, "");
    assert_has(&scene.github(&["--pr", "7"]).exits(2).stderr, "GH_TOKEN is not sent");
    assert!(!scene.state().has_seen_token);

    scene.state().is_enterprise = true;
    assert_has(&scene.github(&["--pr", "7"]).exits(0).stderr, "set GH_ENTERPRISE_TOKEN instead");

    scene.state().is_enterprise = false;
    scene.repo = scene.repo.with_variable("GH_TOKEN", "other").with_variable("GH_ENTERPRISE_TOKEN", TOKEN);
    assert!(!scene.github(&["--pr", "7"]).exits(0).stderr.contains("TOKEN"));
}

#[test]
fn an_ssh_alias_is_resolved() {
    // Both hosts are refused by their names, before any request.
    let mut scene = Scene::new(&[]);
    with_remote(&mut scene, "git@bitbucket-alias:org/parcel.git", "gitlab.invalid");
    assert_has(&scene.github(&["--pr", "7"]).exits(2).stderr, "the remote is on gitlab.invalid");
}
