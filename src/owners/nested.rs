//! All the `MAINTAINERS` files of a tree, for projects that spread them out as U-Boot does.

use std::collections::BTreeSet;

use anyhow::Result;
use serde::{Deserialize, Serialize};

use crate::cache::{Cache, Cached};
use crate::paths::file_name;
use crate::repo::{ObjectId, Snapshot};

const NAME: &str = "MAINTAINERS";

/// The last listing. Diffing its tree against another is far quicker than listing anew.
#[derive(Serialize, Deserialize)]
struct Listing {
    tree: ObjectId,
    paths: BTreeSet<String>,
}

impl Cached for Listing {
    const KIND: &'static str = "maintainers files 1";
}

pub fn maintainers_files(files: &Snapshot, cache: &Cache) -> Result<Vec<String>> {
    let is_spread = files.text(".get_maintainer.conf", crate::limits::SETTINGS_BYTES)?;
    if !is_spread
        .is_some_and(|options| options.entries().any(|(_, line)| line.contains("--find-maintainer-files")))
    {
        return Ok(vec![NAME.to_owned()]);
    }
    let Some(tree) = files.fixed_tree() else { return files.paths_named(NAME) };
    let updated = |mut last: Listing| {
        let changes = files.repo().changed_files(Some(last.tree), tree).ok()?;
        for change in changes.iter().filter(|change| file_name(&change.path) == NAME.as_bytes()) {
            last.paths.remove(&change.path.to_string());
            last.paths.extend(change.new.map(|_| change.path.to_string()));
        }
        Some(last.paths)
    };
    let paths = match cache.get::<Listing>(b"") {
        Some(last) if last.tree == tree => return Ok(last.paths.into_iter().collect()),
        last => {
            last.and_then(updated).map_or_else(|| files.paths_named(NAME).map(BTreeSet::from_iter), Ok)?
        }
    };
    let listing = Listing { tree, paths };
    cache.put(b"", &listing);
    Ok(listing.paths.into_iter().collect())
}
