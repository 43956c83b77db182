//! The weeks in which a link was full, which show the link and not the demand.

use super::UsedWeek;
use crate::statistics::FlatTop;

/// A link that has only lately filled shows it in so many of its last weeks.
const RECENT_WEEKS: usize = 4;
/// An earlier ceiling is looked for where at least so many weeks in a row have the same busy level,
const SHORTEST_RUN: usize = 4;
/// to within this share.
const SAME_LEVEL: f64 = 0.02;
/// A week is held down by a ceiling if its busy level is within this share of it. Late polls blur
/// the top.
pub(crate) const BLUR: f64 = 0.05;

/// A flat top, and the weeks that it holds down.
#[derive(Debug, Clone)]
pub(crate) struct Ceiling {
    /// The amount in a slot.
    pub level: f64,
    /// Their places among the weeks that were given, in the order of time.
    pub weeks: Vec<usize>,
}

/// Each ceiling that the link has had, as before and after an upgrade, in the order of time.
pub(super) fn ceilings(amounts: &[f64], weeks: &[UsedWeek]) -> Vec<Ceiling> {
    let recent = &weeks[weeks.len().saturating_sub(RECENT_WEEKS)..];
    let runs = weeks.chunk_by(|a, b| (a.levels.busy - b.levels.busy).abs() < SAME_LEVEL);
    let mut found: Vec<Ceiling> = Vec::new();
    for stretch in runs.filter(|run| run.len() >= SHORTEST_RUN).chain([recent, weeks]) {
        let Some((first, last)) = stretch.first().zip(stretch.last()) else { continue };
        let is_near = |level: f64, ln_other: f64| (level.ln() - ln_other).abs() < BLUR;
        if stretch.len() < weeks.len() && found.iter().any(|it| is_near(it.level, last.levels.busy))
        {
            continue;
        }
        let Some(FlatTop { level, .. }) = FlatTop::of(&amounts[first.slots.start..last.slots.end])
        else {
            continue;
        };
        if found.iter().all(|known| !is_near(known.level, level.ln())) {
            let held = (0..weeks.len()).filter(|&place| is_near(level, weeks[place].levels.busy));
            found.push(Ceiling { level, weeks: held.collect() });
        }
    }
    found.sort_by_key(|ceiling| ceiling.weeks.last().copied());
    found
}
