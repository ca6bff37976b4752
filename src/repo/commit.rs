//! Commit objects, parsed as leniently as git reads them.

use std::borrow::Cow;

use bstr::ByteSlice;
use encoding_rs::{Encoding, WINDOWS_1252};
use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

use super::{Content, ObjectId};

/// The year 9999; later dates are broken.
const LATEST_TIME: i64 = 253_402_214_400;

/// A name and address as written, before any mailmap.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Identity {
    pub name: String,
    pub email: String,
}

impl Identity {
    pub fn new(name: &str, email: &str) -> Self {
        Self { name: name.trim().to_owned(), email: email.trim().to_owned() }
    }

    /// Reads `Name <address>`, a bare address or a bare name.
    pub fn parse(text: &str) -> Self {
        match text.split_once('<') {
            Some((name, rest)) => {
                Self::new(name.trim().trim_matches('"'), rest.split('>').next().unwrap_or(rest))
            }
            None if text.trim().find('@').is_some_and(|at| at > 0) => Self::new("", text),
            None => Self::new(text, ""),
        }
    }
}

/// A commit's place in history.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Node {
    pub tree: ObjectId,
    pub parents: SmallVec<[ObjectId; 1]>,
    /// Commit time in seconds; zero when the date is broken.
    pub time: i64,
}

/// A commit object, whose names and message are parsed on demand.
pub struct Commit {
    pub id: ObjectId,
    pub node: Node,
    raw: Content,
}

impl Commit {
    pub fn parse(id: ObjectId, raw: Content) -> Option<Self> {
        let tree = ObjectId::from_hex(fields(&raw, "tree ").next()?)?;
        let parent_lines = raw.lines().skip(1).map_while(|line| line.strip_prefix(b"parent "));
        let parents = parent_lines.map(ObjectId::from_hex).collect::<Option<_>>()?;
        let time = fields(&raw, "committer ").next().map_or(0, signature_time);
        Some(Self { id, node: Node { tree, parents, time }, raw })
    }

    pub fn author(&self) -> Identity {
        self.identity("author ")
    }

    pub fn committer(&self) -> Identity {
        self.identity("committer ")
    }

    /// In seconds; zero when the date is broken.
    pub fn author_time(&self) -> i64 {
        fields(&self.raw, "author ").next().map_or(0, signature_time)
    }

    pub fn message(&self) -> Cow<'_, str> {
        self.decode(self.raw.split_once_str("\n\n").map_or(&[], |(_, message)| message))
    }

    fn identity(&self, field: &'static str) -> Identity {
        let line = self.decode(fields(&self.raw, field).next().unwrap_or_default());
        match line.split_once('<') {
            Some((name, rest)) => Identity::new(name, rest.split_once('>').map_or("", |(email, _)| email)),
            None => {
                Identity::new(line.trim_end_matches(|c: char| c.is_ascii_digit() || " +-".contains(c)), "")
            }
        }
    }

    /// By the `encoding` header; without one, what is not UTF-8 is nearly always Latin-1.
    fn decode<'a>(&self, bytes: &'a [u8]) -> Cow<'a, str> {
        let declared = || fields(&self.raw, "encoding ").next().and_then(Encoding::for_label_no_replacement);
        match (declared(), str::from_utf8(bytes)) {
            (Some(encoding), _) => encoding.output_encoding().decode_without_bom_handling(bytes).0,
            (None, Ok(text)) => Cow::Borrowed(text),
            (None, Err(_)) => WINDOWS_1252.decode_without_bom_handling(bytes).0,
        }
    }
}

fn fields<'a>(raw: &'a [u8], name: &'static str) -> impl Iterator<Item = &'a [u8]> {
    raw.lines().take_while(|line| !line.is_empty()).filter_map(move |line| line.strip_prefix(name.as_bytes()))
}

fn signature_time(signature: &[u8]) -> i64 {
    let seconds = signature
        .rsplit_once_str(">")
        .and_then(|(_, date)| date.fields().next()?.to_str().ok()?.parse().ok());
    seconds.filter(|seconds| (0..LATEST_TIME).contains(seconds)).unwrap_or(0)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    const HEX: &[u8] = b"0123456789012345678901234567890123456789";

    fn parse(rest: &[u8]) -> Option<Commit> {
        Commit::parse(ObjectId::from_hex(HEX).unwrap(), [b"tree ", HEX, b"\n", rest].concat().into())
    }

    #[test]
    fn names_follow_the_declared_encoding() {
        let name = |rest: &[u8]| parse(rest).unwrap().author().name;
        assert_eq!(name(b"author \x8eR\x93c <y@x> 1 +0900\nencoding Shift_JIS\n\n"), "山田");
        assert_eq!(name(b"author Zo\xeb <z@x> 1 +0000\nencoding ISO-8859-1\n\n"), "Zoë");
        assert_eq!(name(b"author Zo\xeb <z@x> 1 +0000\n\nencoding Shift_JIS\n"), "Zoë");
    }

    #[test]
    fn broken_dates_are_zero() {
        for date in ["", " -5 +0000", " soon", " 99999999999999999999999 +0000", " 9000000000000 +0000"] {
            assert_eq!(parse(format!("committer A <a@x>{date}\n\n").as_bytes()).unwrap().node.time, 0);
        }
        assert_eq!(parse(b"committer  <> 17 +9999\n\n").unwrap().node.time, 17);
    }

    proptest! {
        #![proptest_config(seeded(1000))]

        #[test]
        fn any_bytes_parse_or_are_refused(
            lines in prop::collection::vec((prop::sample::select(vec!["author ", "committer <", "parent ", "encoding ", "\n", ""]), any::<Vec<u8>>()), 0..6),
        ) {
            let rest: Vec<u8> = lines.iter().flat_map(|(field, value)| [field.as_bytes(), value, b"\n"].concat()).collect();
            if let Some(commit) = parse(&rest) {
                prop_assert!(commit.node.time >= 0);
                prop_assert!(!commit.author().name.contains('\n') && !commit.committer().email.contains('\n'));
                prop_assert!(commit.message().len() <= 3 * rest.len());
            }
        }
    }
}
