//! Reading the patches that git prints, to rebuild a file's content from them.

use std::borrow::Cow;

use bstr::{BString, ByteSlice};

use super::ObjectId;
use super::lines::Hunk;

/// The hunks of one file in a patch.
#[derive(Default)]
pub struct FilePatch {
    /// `None` when only the mode changed.
    pub new_id: Option<ObjectId>,
    /// Each hunk with the text that it puts in.
    edits: Vec<(Hunk, Vec<u8>)>,
}

impl FilePatch {
    pub fn apply(&self, old: &[u8]) -> Vec<u8> {
        let mut lines = (0..).zip(old.lines_with_terminator()).peekable();
        let mut new = Vec::with_capacity(old.len());
        for (hunk, added) in &self.edits {
            while let Some((number, line)) = lines.next_if(|(number, _)| *number < hunk.old.end) {
                if number < hunk.old.start {
                    new.extend(line);
                }
            }
            new.extend(added);
        }
        lines.for_each(|(_, line)| new.extend(line));
        new
    }
}

/// A change of type is a deletion and then an addition, so a path's last patch is its content.
pub fn parse_patch(patch: &[u8]) -> impl Iterator<Item = (BString, FilePatch)> {
    let mut files: Vec<(BString, FilePatch)> = Vec::new();
    let mut previous = 0;
    for line in patch.lines_with_terminator() {
        if let Some(names) = line.strip_prefix(b"diff --git ") {
            files.push((header_path(names.strip_suffix(b"\n").unwrap_or(names)), FilePatch::default()));
        } else if let Some((_, file)) = files.last_mut() {
            match (line[0], file.edits.last_mut()) {
                (b'@', _) => file.edits.extend(hunk_header(line).map(|hunk| (hunk, Vec::new()))),
                (b'+', Some((_, added))) => added.extend(&line[1..]),
                (b'\\', Some((_, added))) if previous == b'+' => drop(added.pop()),
                (b'i', None) => {
                    file.new_id = line
                        .split_once_str("..")
                        .and_then(|(_, new)| ObjectId::from_hex(new.fields().next()?))
                }
                _ => {}
            }
        }
        previous = line[0];
    }
    files.into_iter()
}

fn hunk_header(line: &[u8]) -> Option<Hunk> {
    let mut sides = line.fields().skip(1).map(|side| {
        let numbers = side.get(1..)?.to_str().ok()?;
        let (start, count) = numbers.split_once(',').unwrap_or((numbers, "1"));
        Some((start.parse().ok()?, count.parse().ok()?))
    });
    Some(Hunk::from_header(sides.next()??, sides.next()??))
}

/// Without renames a header is `a/PATH b/PATH`, each half C-quoted if the path is unusual.
fn header_path(names: &[u8]) -> BString {
    unquote_path(&names[..names.len() / 2]).get(2..).unwrap_or_default().into()
}

/// Undoes the quoting that git gives an unusual path.
pub fn unquote_path(text: &[u8]) -> Cow<'_, [u8]> {
    let Some(quoted) = text.strip_prefix(b"\"").and_then(|rest| rest.strip_suffix(b"\"")) else {
        return text.into();
    };
    let mut path = Vec::new();
    let mut bytes = quoted.iter().copied();
    while let Some(byte) = bytes.next() {
        let escape = if byte == b'\\' { bytes.next() } else { None };
        path.push(match escape {
            None => byte,
            Some(digit @ b'0'..=b'3') => {
                bytes.by_ref().take(2).fold(digit & 7, |sum, digit| sum << 3 | digit & 7)
            }
            Some(letter) => b"abtnvfr".find_byte(letter).map_or(letter, |place| 7 + place as u8),
        });
    }
    path.into()
}
