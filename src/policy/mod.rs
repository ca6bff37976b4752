//! Approval rules: a front end for each format, one model of requirements, and the verdict.

mod context;
mod facts;
mod formats;
mod model;
mod plan;
mod standing;
mod verdict;

pub use context::Context;
pub use facts::{Approval, Facts};
pub use formats::{Format, is_large, is_sign_off};
pub use model::{Approver, Expression, Extras, Policy, Quota, Requirement};
pub use plan::{Plan, smallest_set};
pub use standing::{Staleness, Standing};
pub use verdict::{Judged, Mode, Options, Status, Verdict};
