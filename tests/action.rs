//! How the Action gets the program, against a release page on loopback.

#![cfg(target_os = "linux")]
#![allow(clippy::unwrap_used, reason = "a failed step should fail the test")]

use std::io::{BufRead, BufReader, Write};
use std::net::TcpListener;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

const NAME: &str = "git-reviewers-x86_64-unknown-linux-musl";

/// Serves the files of a directory, and gives the address.
fn serve(directory: PathBuf) -> String {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let url = format!("http://{}", listener.local_addr().unwrap());
    std::thread::spawn(move || {
        for mut stream in listener.incoming().flatten() {
            let head: Vec<String> = BufReader::new(&stream)
                .lines()
                .map_while(Result::ok)
                .take_while(|line| !line.is_empty())
                .collect();
            let body = std::fs::read(directory.join(&head[0].split(' ').nth(1).unwrap()[1..]));
            let (status, body) = body.map_or((404, Vec::new()), |body| (200, body));
            write!(
                stream,
                "HTTP/1.1 {status} X\r\nConnection: close\r\nContent-Length: {}\r\n\r\n",
                body.len()
            )
            .and_then(|()| stream.write_all(&body))
            .unwrap();
        }
    });
    url
}

/// Runs `prepare` beside a release of this version, and then the script, with a `cargo` that only prints.
fn install(home: &Path, prepare: &str) -> Output {
    let script = format!(
        "set -e
        mkdir -p tools {NAME} download/v{version}
        printf '#!/bin/sh\necho cargo \"$@\"' >tools/cargo && chmod +x tools/cargo
        echo released >{NAME}/git-reviewers && tar -czf download/v{version}/{NAME}.tar.gz {NAME}
        (cd download/v{version} && sha256sum -b {NAME}.tar.gz >{NAME}.tar.gz.sha256 && {prepare})
        PATH=$PWD/tools:$PATH exec bash \"$0\" \"$PWD/installed\" \"$1\"",
        version = env!("CARGO_PKG_VERSION")
    );
    Command::new("bash")
        .args(["-c", &script, concat!(env!("CARGO_MANIFEST_DIR"), "/action/install.sh"), &serve(home.into())])
        .current_dir(home)
        .env_clear()
        .env("PATH", std::env::var_os("PATH").unwrap())
        .envs([("RUNNER_OS", "Linux"), ("RUNNER_ARCH", "X64")])
        .output()
        .unwrap()
}

#[test]
fn the_release_is_taken_only_if_its_checksum_holds() {
    for (prepare, is_sound) in
        [("true", true), ("echo more | tee -a *.gz >/dev/null", false), ("rm *.sha256", false)]
    {
        let home = tempfile::tempdir().unwrap();
        let output = install(home.path(), prepare);
        let program = std::fs::read_to_string(home.path().join("installed/bin/git-reviewers")).ok();
        assert_eq!(program.as_deref(), is_sound.then_some("released\n"), "{output:?}");
        assert_eq!((output.status.success(), output.stdout), (is_sound, Vec::new()));
    }
}

#[test]
fn without_a_release_it_is_built_without_highlighting() {
    let home = tempfile::tempdir().unwrap();
    let printed = String::from_utf8(install(home.path(), "rm *").stdout).unwrap();
    assert!(printed.starts_with("cargo install --locked"), "{printed}");
    assert!(printed.ends_with("--no-default-features --features forge\n"), "{printed}");
}
