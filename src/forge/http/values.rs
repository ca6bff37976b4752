//! Times and commit ids, as the forges write them.

use serde::{Deserialize, Deserializer};

use crate::repo::ObjectId;

pub fn seconds<'de, D: Deserializer<'de>>(input: D) -> Result<i64, D::Error> {
    String::deserialize(input)?
        .parse::<jiff::Timestamp>()
        .map(jiff::Timestamp::as_second)
        .map_err(serde::de::Error::custom)
}

/// For a time that, if unknown, must not pass for early.
pub fn never() -> i64 {
    i64::MAX
}

pub fn optional_seconds(text: Option<String>) -> Option<i64> {
    Some(text?.parse::<jiff::Timestamp>().ok()?.as_second())
}

pub fn commit_id(hex: Option<String>) -> Option<ObjectId> {
    ObjectId::from_hex(hex?.as_bytes())
}
