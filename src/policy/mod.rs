//! Approval rules: a front end for each format, one model of requirements, and the verdict.

mod approvals;
mod context;
mod counting;
mod facts;
mod formats;
mod model;
mod plan;
mod rules;
mod staleness;
mod verdict;
mod workflow;

pub use approvals::{ApprovalReason, ApprovalState, CheckedApproval};
pub use context::{Context, Lookups};
pub use counting::{Approver, Assume};
pub use facts::{Approval, ApprovedCommit, Check, Facts};
pub use formats::{ApprovalSource, Format, is_large, is_sign_off};
pub use model::{ChecklistItem, Expression, Policy, PullEffects, Quota, Requirement, Unknown};
pub use plan::{Asked, Candidates, Plan, smallest_set};
pub use rules::Rules;
pub use staleness::Staleness;
pub use verdict::{CheckedRequirement, Mode, Note, Options, Status, Verdict};
pub use workflow::{Condition, NoWorkflow, Step, When, Workflow};
