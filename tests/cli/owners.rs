//! `owners`, and the table of ownership cases.

use std::collections::BTreeSet;

use serde_json::Value;

use crate::support::*;

pub fn cases(name: &str) -> Vec<Value> {
    serde_json::from_slice(&testdata(name)).unwrap()
}

pub fn write_case_files(repo: &Repo, case: &Value) {
    case["files"]
        .as_object()
        .unwrap()
        .iter()
        .for_each(|(path, content)| repo.write(path, content.as_str().unwrap()));
}

fn with_files(files: &[(&str, &str)]) -> Repo {
    let repo = Repo::new();
    repo.commit(ADA, files);
    repo
}

fn names(file: &Value) -> BTreeSet<String> {
    column(&file["owners"], "name").into_iter().collect()
}

#[test]
fn every_case_holds_and_survives_an_export() {
    for case in cases("ownership-cases.json") {
        let (repo, path, dialect) =
            (Repo::new(), case["path"].as_str().unwrap(), case["format"].as_str().unwrap());
        write_case_files(&repo, &case);
        let owners = |args: &[&str]| {
            repo.run_once(&[&["owners", "-o", "raw"], args].concat()).exits(0).json()["files"]
                .as_array()
                .unwrap()
                .clone()
        };
        let wanted: BTreeSet<String> = serde_json::from_value(case["owners"].clone()).unwrap();
        assert_eq!(names(&owners(&["--dialect", dialect, "--", path])[0]), wanted, "{}", case["id"]);

        if !repo.path.join(path).exists() {
            repo.write(path, "");
        }
        let export = repo.run_once(&["owners", "--dialect", dialect, "--export", "github"]);
        repo.write("../exported", &export.stdout);
        for (before, after) in owners(&["--all", "--dialect", dialect]).iter().zip(owners(&[
            "--all",
            "--dialect",
            "github",
            "--file",
            "../exported",
        ])) {
            let bare = |names: BTreeSet<String>| {
                names.iter().map(|name| name.trim_start_matches('@').to_owned()).collect::<BTreeSet<_>>()
            };
            let (before, after) = (bare(names(before)), bare(names(&after)));
            let lost_with_warning =
                after.is_subset(&before) && export.stderr.contains("GitHub has no name for");
            assert!(
                before == after || lost_with_warning,
                "{}: {before:?} became {after:?}\n{export:?}",
                case["id"]
            );
        }
    }
}

#[test]
fn an_export_keeps_wildcards_and_says_what_is_lost() {
    let repo = with_files(&[
        (".gitlab/CODEOWNERS", "* @ada\n/docs/ @bo\n[Data][2]\n*.sql @cy @@maintainer\n/gone/ @di\n"),
        ("a.c", ""),
        ("db/a.sql", ""),
        ("db/b.sql", ""),
        ("docs/my [draft].sql", ""),
    ]);
    let run = repo.run(&["owners", "--export", "github"]).exits(0);
    insta::assert_snapshot!(run.stdout + &run.stderr);
}

#[test]
fn an_export_for_no_files_has_no_rules() {
    let repo = Repo::new();
    repo.write("../rules", "* @ada\n");
    let run =
        repo.run(&["owners", "--export", "github", "--dialect", "github", "--file", "../rules"]).exits(0);
    assert_eq!(run.stdout, "# Exported by `git reviewers owners --export github`.\n");
    assert!(run.stderr.contains("1 rule left out"), "{}", run.stderr);
}

#[test]
fn each_view() {
    let repo = Repo::sample();
    repo.write(".github/CODEOWNERS", "* @org/all\n/src/ @ada\n*.md\n");
    let views: [&[&str]; 6] = [
        &[],
        &["--by", "file"],
        &["src"],
        &["--explain", "src/new.md"],
        &["--all", "--owner", "ORG/all", "-o", "csv"],
        &["--all", "--unowned"],
    ];
    let texts = views
        .map(|args| format!("$ owners {}\n{}", args.join(" "), repo.stdout(&[&["owners"], args].concat())));
    insta::assert_snapshot!(texts.join("\n"));
    let listed = Run::of(
        repo.at("src").command(BINARY).args(["owners", "--paths-from", "-", "-o", "raw"]),
        b"a.c\r\n\n\"../caf\\303\\251\"\n",
    );
    assert_eq!(column(&listed.json()["files"], "path"), ["src/a.c", "café"]);
}

#[test]
fn several_kinds_live_together_and_a_guess_is_reported() {
    let repo = with_files(&[
        ("CODEOWNERS", "lib @ada\n"),
        ("lib/CODENOTIFY", "* @bo\n"),
        ("lib/OWNERS", "reviewers: [cy]\n"),
        ("MAINTAINERS", "Just prose.\n"),
    ]);
    let answer = repo.json(&["owners", "lib/x"]);
    assert_eq!(column(&answer["files"][0]["owners"], "role"), ["required", "optional", "notified"]);
    assert_eq!(column(&answer["sources"], "dialect"), ["github", "codenotify", "kubernetes"]);
    assert_has(&answer["warnings"].to_string(), "CODEOWNERS:1: read as `github`, which is a guess");
    repo.git(&["remote", "add", "origin", "git@gitlab.example:o/r.git"]);
    assert_eq!(column(&repo.json(&["owners", "lib/x"])["files"][0]["owners"], "name"), ["cy", "@bo"]);
    repo.write(".reviewers.toml", "dialect = 'github'");
    assert_eq!(column(&repo.json(&["owners", "lib/x"])["files"][0]["owners"], "name"), ["@ada"]);
}

#[test]
fn trouble_is_named_by_file_and_line() {
    let huge = "#".repeat(3 << 20);
    let cases: [(&[(&str, &str)], &str); 5] = [
        (
            &[(".github/CODEOWNERS", "* @ada\n*.[ch] @bo\n")],
            ".github/CODEOWNERS:2: `[` and `]` are not supported",
        ),
        (&[(".github/CODEOWNERS", &huge)], "GitHub ignores a CODEOWNERS file of 3 MB or more"),
        (
            &[("OWNERS", "file:a/OWNERS\n"), ("a/OWNERS", "a@x.org\nfile://OWNERS\n")],
            "a/OWNERS:2: import cycle: OWNERS -> a/OWNERS -> OWNERS",
        ),
        (&[("OWNERS", "approvers:\n- a\nreviewers: {\n")], "OWNERS names nobody"),
        (&[("CODENOTIFY", "* @ada\nalone\n")], "CODENOTIFY:2: `alone` has no subscriber"),
    ];
    for (files, wanted) in cases {
        assert_has(&with_files(files).run(&["owners", "x.c"]).exits(0).stderr, wanted);
    }
}

#[test]
fn nested_maintainers_files_are_followed_from_commit_to_commit() {
    let block = |who: &str| format!("BOARD\nM: {who}\nF: configs/otter*\n");
    let repo = with_files(&[
        (".get_maintainer.conf", "--find-maintainer-files\n"),
        ("board/a/MAINTAINERS", &block(BO)),
    ]);
    let owners = || {
        column(
            &repo.json(&["owners", "-b", "main", "configs/otter_defconfig"])["files"][0]["owners"],
            "source",
        )
    };
    assert_eq!(owners(), ["board/a/MAINTAINERS:3"]);
    repo.git(&["rm", "-rq", "board"]);
    repo.commit(ADA, &[("board/b/MAINTAINERS", &block(CY))]);
    assert_eq!(owners(), ["board/b/MAINTAINERS:3"]);
}

#[test]
fn maintainers_patterns_for_other_paths_still_count_where_they_should() {
    let rules =
        format!("GONE\nM: {BO}\nF: gone/\nF: [z-a\n\nNET\nM: {CY}\nF: net/\nF: n?t/*.h\nX: net/old*\n");
    let repo = with_files(&[("MAINTAINERS", &rules), ("net/a.c", "")]);
    let answer = repo.json(&["owners", "net/a.c", "net/old.c", "nut/a.h", "README"]);
    let sources = |file: &serde_json::Value| column(&file["owners"], "source").concat();
    let sources: Vec<String> = answer["files"].as_array().unwrap().iter().map(sources).collect();
    assert_eq!(sources, ["MAINTAINERS:8", "", "MAINTAINERS:9", ""]);
    assert_has(&answer["warnings"].to_string(), "MAINTAINERS:4: bad pattern");
    assert!(!repo.stdout(&["owners", "README"]).contains("No ownership file"));
    assert_has(&repo.run(&["audit"]).stdout, "gone/");
}

#[test]
fn the_index_for_many_paths_finds_what_a_plain_search_does() {
    let shapes = ["/d{}/", "*.e{}", "d{}/**/f1*", "f{}.e1", "/d1/*/f{}.*", "**/s{}/"];
    let rules: String = (0..120)
        .map(|n| format!("{} @o{n}\n", shapes[n % 6].replace("{}", &(n * 7 % 11).to_string())))
        .collect();
    let paths: Vec<String> =
        (0..1000).map(|n| format!("d{}/s{}/f{}.e{}", n % 11, n % 13, n % 17, n % 19)).collect();
    let repo = with_files(&[(".github/CODEOWNERS", &rules)]);
    let explain = |paths: &[String]| {
        repo.write("list", paths.join("\n"));
        repo.json(&["owners", "--explain", "--paths-from", "list"])["files"].as_array().unwrap().clone()
    };
    assert_eq!(explain(&paths), [explain(&paths[..500]), explain(&paths[500..])].concat());
}
