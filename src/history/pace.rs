//! How fast the walk goes back in time, which says how far down the main line to read ahead.
//!
//! A count of commits would not do. Where most are on side branches, a thousand visits may reach
//! only a hundred commits down the main line.

/// The weight of what came before, in visits.
const MEMORY: f64 = 256.0;

#[derive(Default)]
pub struct Pace {
    visits: f64,
    seconds: f64,
}

impl Pace {
    pub fn record(&mut self, visits: usize, seconds: i64) {
        let kept = (MEMORY / self.visits).min(1.0);
        self.visits = self.visits * kept + visits as f64;
        self.seconds = self.seconds * kept + seconds.max(0) as f64;
    }

    /// Zero until something has been recorded.
    pub fn seconds_for(&self, visits: usize) -> i64 {
        (self.seconds / self.visits.max(1.0) * visits as f64) as i64
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_latest_stretch_counts_most_and_a_wrong_clock_not_at_all() {
        let mut pace = Pace::default();
        assert_eq!(pace.seconds_for(10), 0);
        pace.record(1024, 1024 * 100);
        pace.record(0, -5000);
        assert_eq!(pace.seconds_for(10), 1000);
        pace.record(768, 768 * 20);
        assert_eq!(pace.seconds_for(10), 400);
    }
}
