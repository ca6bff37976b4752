//! What the clients of all forges share: addresses, requests, look-ups, queries and writes.

mod address;
mod client;
mod graphql;
mod lookups;
mod retry;
pub mod values;
mod writes;

pub use address::{encode, is_loopback, is_path_segment, origin, variable, web_root, without_ssh_alias};
pub use client::{Call, Cause, Client, Failure, Protocol, Refusal, Token};
pub use graphql::{Connection, Query};
pub use lookups::{Answers, Found, remembered};
pub use writes::{Written, perform};
