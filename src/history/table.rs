//! Thousands of commits in little memory, with their people and footprints.
//!
//! Commits come in *batches* of bytes, whether they were just read or come from the cache.
//!
//! ```text
//! batch: identities | terms of all footprints | for each commit: id, summary, ends of its lists
//! ```

use std::ops::Range;
use std::sync::Arc;

use bstr::{BStr, ByteSlice};
use foldhash::HashMap;
use hashbrown::HashTable;
use postcard::take_from_bytes;

use super::footprint::{Footprint, ListEnds};
use super::{History, Summary};
use crate::repo::{Content, Identity, ObjectId};

/// An identity's place among those of a table or a batch.
pub type IdentityNumber = u32;

type StoredCommit = (ObjectId, Summary<IdentityNumber>, Option<ListEnds>);

/// Identities, each once.
#[derive(Clone, Default)]
pub struct Identities {
    pub all: Vec<Arc<Identity>>,
    numbers: HashMap<Arc<Identity>, IdentityNumber>,
}

impl Identities {
    fn number_of(&mut self, who: Identity) -> IdentityNumber {
        self.numbers.get(&who).copied().unwrap_or_else(|| {
            let (who, number) = (Arc::new(who), self.all.len() as IdentityNumber);
            self.all.push(who.clone());
            self.numbers.insert(who, number);
            number
        })
    }
}

/// Makes one batch.
#[derive(Default)]
pub struct BatchWriter {
    identities: Identities,
    commits: Vec<StoredCommit>,
    /// Each commit's, in the order in which they are added.
    pub terms: Vec<u8>,
}

impl BatchWriter {
    pub fn add(&mut self, id: ObjectId, summary: Summary, footprint: Option<ListEnds>) {
        self.commits.push((id, summary.map(|who| self.identities.number_of(who)), footprint));
    }

    pub fn finish(self) -> Batch {
        let room = Vec::with_capacity(self.terms.len() + 160 * self.commits.len());
        let start = postcard::to_extend(&(&self.identities.all, self.terms.as_bstr()), room);
        let bytes = start.and_then(|start| postcard::to_extend(&self.commits, start)).unwrap_or_default();
        Batch { range: 0..bytes.len(), within: bytes.into() }
    }
}

/// The bytes of one batch, which may be part of a larger record.
#[derive(Clone)]
pub struct Batch {
    pub within: Content,
    pub range: Range<usize>,
}

impl Batch {
    pub fn bytes(&self) -> &[u8] {
        &self.within[self.range.clone()]
    }
}

/// One commit of a table.
#[derive(Clone)]
pub struct Row {
    pub id: ObjectId,
    pub summary: Summary<IdentityNumber>,
    pub batch: u32,
    /// Where in the batch its terms start.
    footprint: Option<(u32, ListEnds)>,
}

/// Commits that can be found by their ids.
#[derive(Clone, Default)]
pub struct CommitTable {
    pub identities: Identities,
    pub batches: Vec<Batch>,
    pub rows: Vec<Row>,
    /// Places in `rows`. A map would hold each id again, and fresh memory is what a short run spends its time on.
    places: HashTable<u32>,
}

impl CommitTable {
    pub fn reserve(&mut self, commits: usize) {
        self.rows.reserve(commits);
        self.places.reserve(commits, |&place| self.rows[place as usize].id.prefix());
    }

    pub fn place_of(&self, id: ObjectId) -> Option<usize> {
        self.places
            .find(id.prefix(), |&place| self.rows[place as usize].id == id)
            .map(|&place| place as usize)
    }

    pub fn footprint<'a>(&'a self, row: &'a Row) -> Option<Footprint<'a>> {
        let (start, ends) = row.footprint.as_ref()?;
        Some(Footprint {
            ends,
            terms: self.batches[row.batch as usize].bytes().get(*start as usize..)?.as_chunks().0,
        })
    }

    /// A commit hides an earlier one with its id. Stops where the bytes make no sense.
    pub fn add(&mut self, batch: Batch, history: &History) -> Option<()> {
        self.batches.push(batch.clone());
        let ((named, terms), rest) = take_from_bytes::<(Vec<Identity>, &BStr)>(batch.bytes()).ok()?;
        let mut start = (batch.bytes().len() - rest.len() - terms.len()) as u32;
        let numbers: Vec<IdentityNumber> =
            named.into_iter().map(|who| self.identities.number_of(who)).collect();
        let (count, mut rest) = take_from_bytes::<usize>(rest).ok()?;
        let nobody = *numbers.first()?;
        for _ in 0..count {
            let ((id, summary, ends), later) = take_from_bytes::<StoredCommit>(rest).ok()?;
            let mut summary = summary.map(|number| numbers.get(number as usize).copied().unwrap_or(nobody));
            history.add_other_reviewers(id, &mut summary, |who| self.identities.number_of(who));
            let (batch, footprint) = (self.batches.len() as u32 - 1, ends.map(|ends| (start, ends)));
            let id_at = |&place: &u32| self.rows[place as usize].id;
            let entry =
                self.places.entry(id.prefix(), |place| id_at(place) == id, |place| id_at(place).prefix());
            entry.insert(self.rows.len() as u32);
            self.rows.push(Row { id, summary, batch, footprint });
            start = start.checked_add(ends.map_or(0, |[.., last]| last).checked_mul(4)?)?;
            rest = later;
        }
        Some(())
    }
}
