//! When to try a request again, by the forges' rules for their rate limits.

use std::time::Duration;

const MOST_RETRIES: u32 = 3;
/// Rather than wait longer, we stop and say when to come back.
const LONGEST_WAIT: u64 = 300;

/// What to do after a failed request.
#[derive(Debug, PartialEq)]
pub enum Next {
    Wait(Duration),
    /// The limit lifts in this many seconds.
    Limited(u64),
    Stop,
}

/// What a refusal says about rate limits.
#[derive(Default)]
pub struct Limits {
    pub retry_after: Option<u64>,
    /// Seconds until the quota is renewed, if it is used up.
    pub exhausted_for: Option<u64>,
    pub is_secondary: bool,
}

/// After a 403 or 429. The request was not carried out, so even a write can be sent again.
pub fn after_refusal(status: u16, limits: &Limits, retries: u32) -> Next {
    let backing_off = (limits.is_secondary || status == 429).then_some(60 << retries);
    match limits.retry_after.or(limits.exhausted_for).or(backing_off) {
        None => Next::Stop,
        Some(seconds) if seconds > LONGEST_WAIT || retries >= MOST_RETRIES => Next::Limited(seconds),
        Some(seconds) => Next::Wait(Duration::from_secs(seconds)),
    }
}

/// After a server error or a broken connection.
pub fn after_failure(retries: u32) -> Next {
    if retries < MOST_RETRIES { Next::Wait(Duration::from_millis(250 << retries)) } else { Next::Stop }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn wait(seconds: u64) -> Next {
        Next::Wait(Duration::from_secs(seconds))
    }

    #[test]
    fn headers_come_before_the_minute_of_back_off() {
        let all = Limits { retry_after: Some(2), exhausted_for: Some(9), is_secondary: true };
        assert_eq!(after_refusal(403, &all, 0), wait(2));
        assert_eq!(after_refusal(403, &Limits { retry_after: None, ..all }, 0), wait(9));
        let secondary = Limits { is_secondary: true, ..Limits::default() };
        assert_eq!(
            [0, 1, 2, 3].map(|retries| after_refusal(403, &secondary, retries)),
            [wait(60), wait(120), wait(240), Next::Limited(480)]
        );
    }

    #[test]
    fn a_plain_refusal_and_a_long_wait_end_the_attempt() {
        assert_eq!(after_refusal(403, &Limits::default(), 0), Next::Stop);
        assert_eq!(
            after_refusal(429, &Limits { exhausted_for: Some(3000), ..Limits::default() }, 0),
            Next::Limited(3000)
        );
    }
}
