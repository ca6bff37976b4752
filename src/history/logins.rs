//! What commits say about whose login is whose.

use foldhash::HashMap;

use super::{Log, Merged, Summary};
use crate::people::{Login, LoginClaim, LoginSource};
use crate::repo::Repo;

impl Log {
    /// Whether they agree with each other is for the roster to judge, which knows who is who.
    pub fn login_claims(&self, repo: &Repo) -> Vec<LoginClaim<'_>> {
        // A pull request from the project's own repository names the project, and no person.
        let homes = ["origin", "upstream"].into_iter().filter_map(|remote| repo.remote_url(remote));
        let projects: Vec<Login> =
            homes.filter_map(|url| Some(Login::new(url.path.split_once('/')?.0))).collect();
        let mut claims = Vec::new();
        let mut merged: HashMap<usize, Vec<&Summary>> = HashMap::default();
        for commit in &self.commits {
            let stated = commit.summary.logins.iter();
            claims.extend(stated.map(|(who, login)| LoginClaim { who, login, source: LoginSource::Stated }));
            if let Some(merge) = commit.merged_in.filter(|_| !commit.summary.is_merge()) {
                merged.entry(merge).or_default().push(&commit.summary);
            }
        }
        for (place, merge) in self.commits.iter().enumerate() {
            if let (Merged::PullRequest(login), Some([first, rest @ ..])) =
                (&merge.summary.merged, merged.get(&place).map(Vec::as_slice))
                && !projects.contains(login)
                && rest.iter().all(|commit| commit.author == first.author)
            {
                let source = LoginSource::Fork { merged_by: &merge.summary.author };
                claims.push(LoginClaim { who: &first.author, login, source });
            }
        }
        claims
    }
}
