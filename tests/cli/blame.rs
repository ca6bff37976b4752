//! Awkward histories, line by line against `git blame`.

use crate::support::*;

fn started() -> Repo {
    let repo = Repo::new();
    repo.commit(ADA, &[("src/a.c", &numbered("a", 30)), ("b.c", &numbered("b", 10))]);
    repo
}

#[test]
fn renames_are_followed_with_and_without_edits() {
    let repo = started();
    repo.git(&["mv", "src", "lib"]);
    repo.commit(BO, &[]);
    repo.git(&["mv", "lib/a.c", "c.c"]);
    repo.edit(CY, "c.c", "a 5", "five");
    repo.git(&["mv", "b.c", "rewritten.c"]);
    repo.commit(DI, &[("rewritten.c", &(numbered("b", 2) + &numbered("new", 8)))]);
    assert_eq!(repo.assert_blame_matches_git("main", &[]), 40);
}

#[test]
fn two_files_may_come_from_one() {
    let repo = started();
    repo.git(&["rm", "-q", "src/a.c"]);
    repo.commit(BO, &[("first.c", &numbered("a", 25)), ("second.c", &(numbered("a", 28) + "end\n"))]);
    assert_eq!(repo.assert_blame_matches_git("main", &[]), 64);
}

#[test]
fn merges_pass_lines_to_the_parent_that_has_them() {
    let repo = started();
    for (branch, who, line) in [("one", BO, "a 3"), ("two", CY, "a 15")] {
        repo.branch(branch);
        repo.edit(who, "src/a.c", line, branch);
        repo.switch("main");
    }
    repo.edit(DI, "src/a.c", "a 28", "main");
    repo.merge(ADA, &["--no-commit", "one", "two"]);
    repo.edit(ADA, "src/a.c", "a 20", "only in the merge");
    assert_eq!(repo.assert_blame_matches_git("main", &[]), 40);
}

#[test]
fn a_rename_on_one_side_meets_an_edit_on_the_other() {
    let repo = started();
    repo.branch("side");
    repo.edit(BO, "src/a.c", "a 3", "three");
    repo.switch("main");
    repo.git(&["mv", "src/a.c", "moved.c"]);
    repo.edit(CY, "moved.c", "a 20", "twenty");
    repo.merge(ADA, &["side"]);
    assert_eq!(repo.assert_blame_matches_git("main", &[]), 40);
}

#[test]
fn criss_cross_merges() {
    let repo = started();
    repo.branch("side");
    let side = repo.edit(BO, "src/a.c", "a 3", "three");
    repo.switch("main");
    let main = repo.edit(CY, "src/a.c", "a 20", "twenty");
    repo.merge(ADA, &[&side]);
    repo.switch("side");
    repo.merge(BO, &[&main]);
    repo.edit(DI, "src/a.c", "a 10", "ten");
    assert_eq!(repo.json(&["-b", "main"])["base"]["commit"], repo.git(&["merge-base", "main", "side"]));
    repo.switch("main");
    repo.merge(ADA, &["side"]);
    assert_eq!(repo.assert_blame_matches_git("main", &[]), 40);
}

#[test]
fn two_roots() {
    let repo = started();
    repo.git(&["switch", "-q", "--orphan", "other"]);
    repo.commit(BO, &[("b.c", &numbered("b", 10)), ("other.c", &numbered("o", 5))]);
    repo.switch("main");
    repo.merge(CY, &["--allow-unrelated-histories", "other"]);
    assert_eq!(repo.assert_blame_matches_git("main", &[]), 45);
}

#[test]
fn dates_out_of_order() {
    let repo = started();
    repo.branch("side");
    repo.wait(-400 * DAY);
    repo.edit(BO, "src/a.c", "a 3", "three");
    repo.switch("main");
    repo.wait(900 * DAY);
    repo.edit(CY, "src/a.c", "a 20", "twenty");
    repo.wait(-700 * DAY);
    repo.merge(ADA, &["side"]);
    assert_eq!(repo.assert_blame_matches_git("main", &[]), 40);
}

#[test]
fn final_newlines_reverts_and_files_that_come_back() {
    let repo = started();
    repo.commit(BO, &[("b.c", numbered("b", 10).trim_end())]);
    repo.commit(CY, &[("b.c", numbered("b", 11).trim_end())]);
    repo.edit(BO, "src/a.c", "a 3", "three");
    repo.edit(CY, "src/a.c", "three", "a 3");
    repo.assert_blame_matches_git("main", &[]);
    repo.git(&["rm", "-q", "b.c"]);
    repo.commit(BO, &[("b.c/inner", "a directory for a while\n")]);
    repo.git(&["rm", "-rq", "b.c"]);
    repo.commit(DI, &[("b.c", &numbered("b", 10))]);
    assert_eq!(repo.assert_blame_matches_git("main", &[]), 40);
}

#[test]
fn a_reformat_is_looked_through() {
    let repo = Repo::new();
    repo.commit(ADA, &[("a.c", "int total = first + second;\nprint(total, width);\nreturn total;\n")]);
    let reformat = repo.commit(
        BO,
        &[("a.c", "  int total =\n    first + second;\n  print( total, width );\n  return total ;\n")],
    );
    let unknown = "1".repeat(40);
    repo.commit(CY, &[(".git-blame-ignore-revs", &format!("# style\n{reformat} # indent\n\n{unknown}\n"))]);
    repo.assert_blame_matches_git("main", &["--ignore-rev", &reformat]);
    repo.branch("topic");
    repo.commit(ZED, &[("a.c", "")]);
    assert_eq!(repo.json(&[])["warnings"], serde_json::json!([]));
    assert_eq!(repo.tally(&[]), ["Ada Alder 4"]);
    assert_eq!(repo.tally(&["--no-ignore-revs"]), ["Bo Birch 4"]);

    repo.git(&["mv", ".git-blame-ignore-revs", "revs"]);
    assert_eq!(repo.tally(&["a.c"]), ["Bo Birch 4"]);
    repo.git(&["config", "blame.ignoreRevsFile", "revs"]);
    assert_eq!(repo.tally(&["a.c"]), ["Ada Alder 4"]);
}

#[test]
fn whitespace_moves_and_copies_are_looked_through_as_git_does() {
    use crate::credit::code;
    let repo = Repo::new();
    let (a, b, c) = (code("a", 8), code("b", 3), code("c", 3));
    repo.commit(ADA, &[("one.c", &format!("{a}{b}short();\n")), ("two.c", &c)]);
    repo.commit(BO, &[("one.c", &format!("short();\nnew();\n{b}{a}"))]);
    repo.commit(CY, &[("one.c", &format!("short();\n{a}")), ("three.c", &format!("{b}own();\n{c}"))]);
    repo.commit(DI, &[("two.c", &(c.replace(' ', "  ") + &a)), ("one.c", &a)]);
    let modes: [(&[&str], &[&str]); 4] = [
        (&["-w"], &["-w"]),
        (&["--follow-moves"], &["-M", "-C"]),
        (&["-w", "--follow-moves"], &["-w", "-M", "-C"]),
        (&[], &[]),
    ];
    for (ours, gits) in modes {
        assert_eq!(repo.assert_blame_with_options_matches_git("main", ours, gits), 26);
    }
}
