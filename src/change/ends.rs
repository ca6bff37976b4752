//! Finding the two ends of a change, with advice when that fails.

use anyhow::{Result, anyhow, bail};

use crate::repo::{ObjectId, Repo};

#[derive(Clone, Debug, Default, PartialEq)]
pub enum BaseChoice {
    /// From the command line: taken as typed.
    Typed(String),
    /// From the settings: a branch name that stands for its remote counterparts too.
    Configured(String),
    #[default]
    Detected,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Head {
    Commit,
    WorkingTree,
}

#[derive(Clone, Debug)]
pub struct Ends {
    pub base_name: String,
    /// The base branch's newest commit, from which rules and recent history are read.
    pub tip: ObjectId,
    pub merge_base: ObjectId,
    pub head_name: String,
    pub head: ObjectId,
    pub kind: Head,
}

/// A commit, and the name that it goes by.
type Candidate = (String, ObjectId);

impl Ends {
    pub fn find(repo: &Repo, base: &BaseChoice, head: Option<&str>) -> Result<Self> {
        let kind =
            if head.is_none() && repo.work_tree().is_some() { Head::WorkingTree } else { Head::Commit };
        let head = match head.filter(|&name| name != "HEAD") {
            Some(name) => (name.to_owned(), typed(repo, name, "--head")?.1),
            None => (repo.current_branch().unwrap_or_else(|| "HEAD".to_owned()), head_commit(repo)?),
        };
        let mut candidates = candidates(repo, base)?;
        // A branch is no base for itself when it has a remote counterpart.
        if candidates.len() > 1 {
            candidates.retain(|(name, _)| *name != head.0);
        }
        Self::nearest(repo, &candidates, head, kind)
    }

    pub fn of_commits(repo: &Repo, base: Candidate, head: Candidate) -> Result<Self> {
        Self::nearest(repo, &[base], head, Head::Commit)
    }

    fn nearest(
        repo: &Repo,
        candidates: &[Candidate],
        (head_name, head): Candidate,
        kind: Head,
    ) -> Result<Self> {
        // In the middle of a merge, the working tree already holds what is being merged.
        let heads =
            [vec![head], if kind == Head::WorkingTree { repo.merge_heads() } else { Vec::new() }].concat();
        let mut forks = Vec::new();
        for (name, tip) in candidates {
            forks.extend(heads.iter().filter_map(|&head| Some((name, *tip, repo.merge_base(*tip, head)?))));
        }
        let is_ahead = |a: ObjectId, b: ObjectId| a != b && repo.merge_base(a, b) == Some(b);
        let nearest = forks.into_iter().reduce(|best, next| {
            let is_nearer =
                if next.2 == best.2 { is_ahead(next.1, best.1) } else { is_ahead(next.2, best.2) };
            if is_nearer { next } else { best }
        });
        let Some((base_name, tip, merge_base)) = nearest else {
            let advice = if repo.is_shallow() {
                "This is a shallow clone; get more history with `git fetch --unshallow`."
            } else {
                "Name the branch that this one started from with -b."
            };
            bail!(
                "{head_name} and {} have no common ancestor\n{advice}",
                candidates.first().map_or("the base", |base| &base.0)
            );
        };
        Ok(Self { base_name: base_name.clone(), tip, merge_base, head_name, head, kind })
    }

    /// The change that a past commit made, as it stood before it landed.
    pub fn between(parent: ObjectId, commit: ObjectId) -> Self {
        Self {
            base_name: parent.short(),
            tip: parent,
            merge_base: parent,
            head_name: commit.short(),
            head: commit,
            kind: Head::Commit,
        }
    }

    /// The branch that a pull request would target: the base without its remote.
    pub fn target_branch(&self, repo: &Repo) -> String {
        branch_of(repo, &self.base_name)
    }

    pub fn source_branch(&self, repo: &Repo) -> String {
        branch_of(repo, &self.head_name)
    }
}

fn branch_of(repo: &Repo, name: &str) -> String {
    let name = ["refs/heads/", "refs/remotes/", "remotes/"]
        .iter()
        .find_map(|prefix| name.strip_prefix(prefix))
        .unwrap_or(name);
    let without_remote =
        remotes(repo).into_iter().find_map(|remote| name.strip_prefix(remote)?.strip_prefix('/'));
    let branch = without_remote.unwrap_or(name);
    // `origin/HEAD` and `HEAD` stand for a branch.
    let full = if without_remote.is_some() { format!("refs/remotes/{name}") } else { name.to_owned() };
    let pointed_at = (branch == "HEAD")
        .then(|| repo.symbolic_target(&full))
        .flatten()
        .filter(|target| !target.ends_with("HEAD"));
    pointed_at.map_or_else(|| branch.to_owned(), |target| branch_of(repo, &target))
}

/// The newest commit of the history that a command without a change should read.
pub fn default_tip(repo: &Repo, revision: Option<&str>) -> Result<ObjectId> {
    revision.map_or_else(|| head_commit(repo), |name| Ok(typed(repo, name, "-b")?.1))
}

/// The commits that changes will most likely start from: the base's, then HEAD.
pub fn likely_tips(repo: &Repo, configured_base: Option<&str>) -> Vec<ObjectId> {
    let base = configured_base.map_or(BaseChoice::Detected, |name| BaseChoice::Configured(name.to_owned()));
    candidates(repo, &base).into_iter().flatten().map(|(_, tip)| tip).chain(repo.find_ref("HEAD")).collect()
}

fn head_commit(repo: &Repo) -> Result<ObjectId> {
    repo.find_ref("HEAD").ok_or_else(|| {
        let branch = repo.current_branch().unwrap_or_else(|| "HEAD".to_owned());
        anyhow!("{branch} has no commits yet\nCommit something first, or name another branch with --head.")
    })
}

fn remotes(repo: &Repo) -> Vec<&str> {
    let configured = repo.config().remotes();
    if configured.is_empty() { vec!["upstream", "origin"] } else { configured }
}

fn on_remotes(repo: &Repo, branch: &str) -> Vec<Candidate> {
    let names = remotes(repo).into_iter().map(|remote| format!("{remote}/{branch}"));
    names
        .filter_map(|name| Some((repo.find_ref(&format!("refs/remotes/{name}"))?, name)))
        .map(|(tip, name)| (name, tip))
        .collect()
}

fn counterparts(repo: &Repo, branch: &str) -> Vec<Candidate> {
    let mut found = on_remotes(repo, branch);
    found.extend(repo.find_ref(&format!("refs/heads/{branch}")).map(|tip| (branch.to_owned(), tip)));
    found
}

fn typed(repo: &Repo, name: &str, origin: &str) -> Result<Candidate> {
    let found = repo
        .resolve(name)
        .map(|tip| (name.to_owned(), tip))
        .or_else(|| on_remotes(repo, name).into_iter().next());
    found.ok_or_else(|| {
        let fetch = if repo.is_shallow() { "`git fetch --unshallow`" } else { "`git fetch`" };
        anyhow!("unknown revision `{name}` (from {origin})\nCheck the name with `git branch --all`, or get it with {fetch}.")
    })
}

fn candidates(repo: &Repo, base: &BaseChoice) -> Result<Vec<Candidate>> {
    let branch = |name: &str| Some(counterparts(repo, name)).filter(|found| !found.is_empty());
    let remote_head = |remote: &str| {
        let target = repo.symbolic_target(&format!("refs/remotes/{remote}/HEAD"))?;
        branch(target.strip_prefix(&format!("refs/remotes/{remote}/"))?)
    };
    match base {
        BaseChoice::Typed(name) => Ok(vec![typed(repo, name, "-b")?]),
        BaseChoice::Configured(name) => branch(name).map_or_else(|| Ok(vec![typed(repo, name, "the `base` setting")?]), Ok),
        BaseChoice::Detected => branch("develop")
            .or_else(|| remotes(repo).into_iter().find_map(remote_head))
            .or_else(|| branch("master"))
            .or_else(|| branch("main"))
            .ok_or_else(|| {
                let shallow = if repo.is_shallow() {
                    "\nThis shallow clone may lack it: `git remote set-branches origin '*' && git fetch --unshallow`."
                } else {
                    ""
                };
                anyhow!("no base branch: there is no develop, master or main\nName one with -b, or for good with `git config reviewers.base NAME`.{shallow}")
            }),
    }
}
