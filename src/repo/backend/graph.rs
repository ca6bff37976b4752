//! Git's commit-graph, which `git gc` leaves in most clones: each commit's tree, parents and time,
//! with nothing to inflate. Like the short cut to packs, it only ever answers or declines.

use std::ops::Range;
use std::path::Path;

use memmap2::Mmap;
use smallvec::SmallVec;

use super::bloom::{BloomKey, Filter};
use super::ids::{RawId, SortedIds};
use super::map_file;
use crate::repo::{Node, ObjectId};

/// Format 1, for SHA-1.
const MAGIC: &[u8] = b"CGPH\x01\x01";
const NO_PARENT: u32 = 0x7000_0000;
/// On a second parent: the rest is a place in the list of edges. In that list: the last one.
const FLAG: u32 = 1 << 31;

/// A tree, then four numbers: two parents, the level above the top bits of the time, and the time.
type Row = [u8; 36];

/// A commit-graph, in one file or several.
pub struct Graph {
    /// Oldest first. A commit's position counts through all of them.
    layers: Vec<Layer>,
}

struct Layer {
    file: Mmap,
    counts: Range<usize>,
    ids: Range<usize>,
    rows: Range<usize>,
    edges: Range<usize>,
    /// Both are empty without changed-path filters.
    filter_ends: Range<usize>,
    filters: Range<usize>,
}

fn number(row: &Row, place: usize) -> u32 {
    u32::from_be_bytes(row[size_of::<RawId>()..].as_chunks().0[place])
}

/// The commit's generation number, which is above that of each parent.
fn level(row: &Row) -> u32 {
    number(row, 2) >> 2
}

impl Layer {
    fn open(path: &Path, layers_below: usize) -> Option<Self> {
        let file = map_file(path)?;
        let (&[chunks, bases], rest) = file.strip_prefix(MAGIC)?.split_first_chunk()?;
        let contents: &[[u8; 12]] = rest.as_chunks().0.get(..=usize::from(chunks))?;
        let start = |entry: &[u8; 12]| usize::try_from(u64::from_be_bytes(*entry.last_chunk()?)).ok();
        let chunk = |name: &[u8]| {
            let pair = contents.windows(2).find(|pair| pair[0].starts_with(name))?;
            Some(start(&pair[0])?..start(&pair[1])?).filter(|range| file.get(range.clone()).is_some())
        };
        let (counts, ids, rows) = (chunk(b"OIDF")?, chunk(b"OIDL")?, chunk(b"CDAT")?);
        let [edges, filter_ends, filters] =
            [b"EDGE", b"BIDX", b"BDAT"].map(|name| chunk(name).unwrap_or_default());
        let layer = Self { file, counts, ids, rows, edges, filter_ends, filters };
        (usize::from(bases) == layers_below && layer.ids().len() == layer.rows().len()).then_some(layer)
    }

    fn table<const N: usize>(&self, range: &Range<usize>) -> &[[u8; N]] {
        self.file[range.clone()].as_chunks().0
    }

    fn ids(&self) -> &[RawId] {
        self.table(&self.ids)
    }

    fn rows(&self) -> &[Row] {
        self.table(&self.rows)
    }

    fn row_of(&self, id: &RawId) -> Option<usize> {
        let sorted = SortedIds { counts: self.table(&self.counts).try_into().ok()?, ids: self.ids() };
        sorted.row_of(id)
    }

    fn filter(&self, row: usize) -> Option<Filter<'_>> {
        Filter::at(row, self.table(&self.filter_ends), &self.file[self.filters.clone()])
    }

    fn parents(&self, row: &Row) -> Option<SmallVec<[u32; 2]>> {
        let mut parents = SmallVec::from_buf([number(row, 0), number(row, 1)]);
        if parents[1] & FLAG != 0 {
            let edges = self.table(&self.edges).get((parents.pop()? & !FLAG) as usize..)?;
            let edges = edges.iter().map(|&edge| u32::from_be_bytes(edge));
            let count = 1 + edges.clone().position(|edge| edge & FLAG != 0)?;
            parents.extend(edges.take(count).map(|edge| edge & !FLAG));
        }
        parents.retain(|parent| *parent != NO_PARENT);
        Some(parents)
    }
}

impl Graph {
    /// The commit-graph of a directory of objects: one file, or a chain of them as far as it is sound.
    pub fn open(objects: &Path) -> Option<Self> {
        if let Some(only) = Layer::open(&objects.join("info/commit-graph"), 0) {
            return Some(Self { layers: vec![only] });
        }
        let directory = objects.join("info/commit-graphs");
        let chain = std::fs::read_to_string(directory.join("commit-graph-chain")).ok()?;
        let layer = |(below, hash): (usize, &str)| {
            let hash = ObjectId::from_hex(hash.as_bytes())?;
            Layer::open(&directory.join(format!("graph-{hash}.graph")), below)
                .filter(|layer| layer.file.ends_with(hash.as_bytes()))
        };
        Some(Self { layers: chain.lines().enumerate().map_while(layer).collect() })
    }

    pub fn node(&self, id: ObjectId) -> Option<Node> {
        let (layer, place) = self.find(id)?;
        let row = &layer.rows()[place];
        let mut parents = SmallVec::new();
        for position in layer.parents(row)? {
            let (layer, place) = self.parent(row, position)?;
            parents.push(ObjectId::from_bytes(&layer.ids()[place])?);
        }
        Some(Node {
            tree: ObjectId::from_bytes(&row[..size_of::<RawId>()])?,
            parents,
            // A later time is a broken one, which the commit itself tells better.
            time: Some(number(row, 3).into()).filter(|_| number(row, 2) & 0b11 == 0)?,
        })
    }

    /// The first commit down the first parents, from `id` itself, that may have changed one of these
    /// paths or has no parent. `None` if `id` has no filter.
    pub fn next_to_change(&self, id: ObjectId, paths: &[BloomKey]) -> Option<ObjectId> {
        let has_filters = self.layers.iter().any(|layer| !layer.filters.is_empty());
        let (mut layer, mut place) = has_filters.then(|| self.find(id))??;
        layer.filter(place)?;
        while layer.filter(place).is_some_and(|filter| !paths.iter().any(|&path| filter.may_have(path))) {
            let row = &layer.rows()[place];
            let Some(parent) = self.parent(row, number(row, 0)) else { break };
            (layer, place) = parent;
        }
        ObjectId::from_bytes(&layer.ids()[place])
    }

    fn find(&self, id: ObjectId) -> Option<(&Layer, usize)> {
        let id = id.as_bytes().try_into().ok()?;
        self.layers.iter().find_map(|layer| Some((layer, layer.row_of(id)?)))
    }

    fn parent(&self, child: &Row, position: u32) -> Option<(&Layer, usize)> {
        let mut position = position as usize;
        for layer in &self.layers {
            match position.checked_sub(layer.ids().len()) {
                Some(further) => position = further,
                // A damaged file must not send the walk round in circles.
                None => return (level(&layer.rows()[position]) < level(child)).then_some((layer, position)),
            }
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use bstr::ByteSlice;

    use super::*;
    use crate::repo::Commit;
    use crate::testing::{git, replace_file};

    /// Twelve commits, of which every fourth merges the four before it.
    fn history(directory: &Path) -> Vec<Commit> {
        let commit = |mark: usize| {
            let merged: String = (2..5)
                .filter(|_| mark % 4 == 1 && mark > 1)
                .map(|back| format!("merge :{}\n", mark - back))
                .collect();
            let time = 1_600_000_000 + mark;
            format!(
                "commit refs/heads/main\nmark :{mark}\ncommitter A <a@x> {time} +0000\ndata 0\n{merged}M 100644 inline {mark}\ndata 0\n"
            )
        };
        git(directory, &["init", "-q", "--bare", "--object-format=sha1"], b"");
        git(directory, &["fast-import", "--quiet"], (1..=12).map(commit).collect::<String>().as_bytes());
        let read = |hex: &[u8]| {
            let raw = git(directory, &["cat-file", "commit", hex.to_str().unwrap()], b"");
            Commit::parse(ObjectId::from_hex(hex).unwrap(), raw.into()).unwrap()
        };
        git(directory, &["rev-list", "--reverse", "main"], b"").lines().map(read).collect()
    }

    fn nodes(directory: &Path, commits: &[Commit]) -> Vec<Option<Node>> {
        let graph = Graph::open(&directory.join("objects"));
        commits.iter().map(|commit| graph.as_ref()?.node(commit.id)).collect()
    }

    #[test]
    fn one_file_or_a_chain_has_the_commits_that_git_put_in_it() {
        for layout in ["--no-progress", "--split=no-merge"] {
            let directory = tempfile::tempdir().unwrap();
            let commits = history(directory.path());
            assert_eq!(commits[8].node.parents.len(), 4);
            for count in [3, 7, 11] {
                let newest = commits[count - 1].id.to_string();
                git(
                    directory.path(),
                    &["commit-graph", "write", "--stdin-commits", layout],
                    newest.as_bytes(),
                );
                let wanted = (0..12).map(|place| (place < count).then(|| commits[place].node.clone()));
                assert_eq!(nodes(directory.path(), &commits), wanted.collect::<Vec<_>>());
            }
        }
    }

    #[test]
    fn filters_lead_past_the_commits_that_left_a_path_alone() {
        let directory = tempfile::tempdir().unwrap();
        let commits = history(directory.path());
        let next_to_change = |path: &str| {
            let graph = Graph::open(&directory.path().join("objects"))?;
            graph.next_to_change(commits[11].id, &[BloomKey::of(path.as_bytes())?])
        };
        git(directory.path(), &["commit-graph", "write", "--reachable"], b"");
        assert_eq!(next_to_change("3"), None);
        git(directory.path(), &["commit-graph", "write", "--reachable", "--changed-paths"], b"");
        // A filter may claim a path that it lacks, so a leap can stop early, but never late.
        let stops: Vec<usize> = (1..=12)
            .map(|number| next_to_change(&number.to_string()).unwrap())
            .map(|stop| commits.iter().position(|commit| commit.id == stop).unwrap())
            .collect();
        assert!(stops.iter().enumerate().all(|(changed, &stop)| stop >= changed), "{stops:?}");
        assert!(
            stops.iter().enumerate().filter(|&(changed, &stop)| stop == changed).count() >= 8,
            "{stops:?}"
        );
    }

    #[test]
    fn damage_never_makes_a_commit_its_own_ancestor() {
        let directory = tempfile::tempdir().unwrap();
        let commits = history(directory.path());
        git(directory.path(), &["commit-graph", "write", "--reachable"], b"");
        let path = directory.path().join("objects/info/commit-graph");
        let (sound, mut declined) = (std::fs::read(&path).unwrap(), 0);
        for place in 0..sound.len() {
            let mut damaged = sound.clone();
            damaged[place] = if place % 2 == 0 { !damaged[place] } else { 11 - damaged[place] % 12 };
            replace_file(&path, &damaged);
            for (age, node) in nodes(directory.path(), &commits).iter().enumerate() {
                let is_later = |parent: &ObjectId| commits[age..].iter().any(|later| later.id == *parent);
                assert!(!node.iter().flat_map(|node| &node.parents).any(is_later), "byte {place}");
                declined += usize::from(node.is_none());
            }
        }
        assert!(declined > 100, "{declined}");
    }
}
