//! The usual way in: libgit2.

use std::sync::Mutex;

use anyhow::Result;
use git2::{DiffOptions, Odb, Oid, Patch, Repository, RepositoryOpenFlags};

use super::plumbing::Plumbing;
use super::{Backend, Readers};
use crate::feedback::lock;
use crate::repo::lines::Hunk;
use crate::repo::location::Location;
use crate::repo::{Fault, ObjectId};

/// Each copy of a pack may hold 16 MiB of delta bases.
const MOST_PACK_COPIES: usize = 4;

pub struct Libgit2 {
    repository: Mutex<Repository>,
    /// For the malformed commits that git reads and libgit2 refuses.
    git: Plumbing,
    object_directories: Vec<String>,
    /// One per thread, because libgit2 holds a database's lock for the whole of a read.
    databases: Readers<Odb<'static>>,
}

impl Libgit2 {
    pub fn open(location: &Location, git: Plumbing) -> Option<Self> {
        // Git does not rehash what it reads either, and we never read an object twice in a row.
        git2::opts::strict_hash_verification(false);
        git2::opts::enable_caching(false);
        let flags = RepositoryOpenFlags::NO_SEARCH | RepositoryOpenFlags::NO_DOTGIT;
        Some(Self {
            repository: Mutex::new(Repository::open_ext(&location.git_dir, flags, [""; 0]).ok()?),
            object_directories: object_directories(location)?,
            databases: Readers::new(usize::MAX),
            git,
        })
    }

    /// libgit2 shares an open pack, with its locks and its small cache of delta bases, between all
    /// who spell its path alike. Threads that share one mostly wait for each other, so each of the
    /// first few spells the paths its own way.
    fn open_database(&self) -> Option<Odb<'static>> {
        let spelling = "/.".repeat(rayon::current_thread_index().unwrap_or(0) % MOST_PACK_COPIES);
        let database = Odb::new().ok()?;
        // Alternates first, or libgit2 would add them itself, as the file spells them.
        for directory in self.object_directories.iter().rev() {
            database.add_disk_alternate(&format!("{directory}{spelling}")).ok()?;
        }
        Some(database)
    }
}

/// The repository's own objects, then those that it borrows.
fn object_directories(location: &Location) -> Option<Vec<String>> {
    let own = location.common_dir.join("objects");
    let listed = std::fs::read_to_string(own.join("info/alternates")).unwrap_or_default();
    let borrowed = listed.lines().map(|line| own.join(line)).filter(|path| path.join("pack").is_dir());
    std::iter::once(own.clone())
        .chain(borrowed)
        .map(|path| path.into_os_string().into_string().ok())
        .collect()
}

fn to_oid(id: ObjectId) -> Result<Oid, git2::Error> {
    Oid::from_bytes(id.as_bytes())
}

fn from_oid(oid: Oid) -> Option<ObjectId> {
    ObjectId::from_bytes(oid.as_bytes())
}

fn read_one(database: &Odb, id: ObjectId, limit: Option<usize>) -> Result<Vec<u8>, Fault> {
    let unreadable = |_| Fault::Unreadable(id);
    let oid = to_oid(id).map_err(unreadable)?;
    if let Some(limit) = limit
        && database.read_header(oid).map_err(unreadable)?.0 > limit
    {
        return Err(Fault::TooLarge);
    }
    Ok(database.read(oid).map_err(unreadable)?.data().to_vec())
}

impl Backend for Libgit2 {
    fn read(&self, ids: &[ObjectId], limit: Option<usize>) -> Vec<Result<Vec<u8>, Fault>> {
        let mut database = self.databases.mine();
        if database.is_none() {
            *database = self.open_database();
        }
        ids.iter().map(|&id| read_one(database.as_ref().ok_or(Fault::Unreadable(id))?, id, limit)).collect()
    }

    /// A tree is compared fastest while it is still in the processor's cache.
    fn batch_size(&self) -> usize {
        1
    }

    fn resolve(&self, revision: &str) -> Option<ObjectId> {
        let found = lock(&self.repository)
            .revparse_single(revision)
            .and_then(|object| Ok(object.peel_to_commit()?.id()));
        or_ask_git(found, || self.git.resolve(revision))
    }

    fn symbolic_target(&self, name: &str) -> Option<String> {
        let repository = lock(&self.repository);
        Some(
            String::from_utf8_lossy(repository.find_reference(name).ok()?.symbolic_target_bytes()?)
                .into_owned(),
        )
    }

    fn merge_base(&self, a: ObjectId, b: ObjectId) -> Option<ObjectId> {
        let found = lock(&self.repository).merge_base(to_oid(a).ok()?, to_oid(b).ok()?);
        or_ask_git(found, || self.git.merge_base(a, b))
    }

    fn commits_between(&self, base: ObjectId, head: ObjectId) -> Result<Vec<ObjectId>> {
        let walk = |repository: &Repository| {
            let mut walk = repository.revwalk()?;
            walk.push(to_oid(head)?)?;
            walk.hide(to_oid(base)?)?;
            walk.collect::<Result<Vec<Oid>, _>>()
        };
        let found = walk(&lock(&self.repository));
        found.map_or_else(
            |_| self.git.commits_between(base, head),
            |oids| Ok(oids.into_iter().filter_map(from_oid).collect()),
        )
    }
}

fn or_ask_git(found: Result<Oid, git2::Error>, ask: impl FnOnce() -> Option<ObjectId>) -> Option<ObjectId> {
    match found {
        Ok(oid) => from_oid(oid),
        Err(error) if error.code() == git2::ErrorCode::NotFound => None,
        Err(_) => ask(),
    }
}

/// The hunks that libgit2's copy of git's diff library finds.
pub fn xdiff(old: &[u8], new: &[u8]) -> Option<Vec<Hunk>> {
    let mut options = DiffOptions::new();
    options.context_lines(0).indent_heuristic(true).force_text(true);
    let patch = Patch::from_buffers(old, None, new, None, Some(&mut options)).ok()?;
    let hunk = |index| {
        let (hunk, _) = patch.hunk(index).ok()?;
        Some(Hunk::from_header((hunk.old_start(), hunk.old_lines()), (hunk.new_start(), hunk.new_lines())))
    };
    (0..patch.num_hunks()).map(hunk).collect()
}
