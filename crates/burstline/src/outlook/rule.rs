//! The constants of an outlook that matter most, which were chosen on real links.

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Rule {
    /// A past week is drawn a quarter as often as the latest once it is so many weeks older.
    pub memory: f64,
    /// The highest week counts as at most so many times the noise above the next.
    pub odd: f64,
    /// The doubt in today's level, in units of the noise.
    pub level_doubt: f64,
    /// The level takes a random step of this size each week, on a link of the usual noise.
    pub walk: f64,
    /// The deviation of the slope before any week is seen.
    pub slope_deviation: f64,
    /// The share of a noisy link's growth that goes on, since it comes in spurts.
    pub share_of_spurts: f64,
}

impl Rule {
    /// The tests choose these again with each source left out. docs/accuracy.md has that record.
    pub(super) const CHOSEN: Self = Self {
        memory: 4.0,
        odd: 6.0,
        level_doubt: 0.7,
        walk: 0.035,
        slope_deviation: 0.018,
        share_of_spurts: 0.5,
    };
}
