//! What commits say about whose login is whose.

use foldhash::HashMap;

use super::{IdentityNumber, Log, Merged};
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
        let mut merged_authors: HashMap<usize, Option<IdentityNumber>> = HashMap::default();
        for commit in self.commits() {
            for (who, login) in &commit.summary.logins {
                claims.push(LoginClaim { who: self.identity(*who), login, source: LoginSource::Stated });
            }
            if let Some(merge) = commit.merged_in.filter(|_| !commit.summary.is_merge()) {
                let author = commit.summary.author;
                merged_authors.entry(merge).or_insert(Some(author)).take_if(|only| *only != author);
            }
        }
        for (place, merge) in self.commits().enumerate() {
            if let Merged::PullRequest(login) = &merge.summary.merged
                && let Some(&Some(only_author)) = merged_authors.get(&place)
                && !projects.contains(login)
            {
                let source = LoginSource::Fork { merged_by: self.identity(merge.summary.author) };
                claims.push(LoginClaim { who: self.identity(only_author), login, source });
            }
        }
        claims
    }
}
