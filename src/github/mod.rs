//! The one part that talks to a forge: GitHub's REST API, and what is done through it.

mod actions;
mod api;
mod bot_rules;
mod client;
mod event;
mod facts;
mod lookups;
mod planner;
mod retry;
mod server;
mod store;
mod sync;

pub use actions::{Action, COMMENT_LIMIT, CommitState, MARKER, Outcome, perform};
pub use api::{Api, Pull};
pub use bot_rules::BotRules;
pub use event::{Event, write_job_results};
pub use facts::Conversation;
pub use planner::Planner;
pub use store::Store;
pub use sync::sync;
