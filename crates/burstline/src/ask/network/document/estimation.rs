//! What a summary says of demands that were estimated from counters.

use crate::network::{DemandToMeasure, Estimation};
use crate::present::Blocks;
use crate::present::words::{chosen_share, count, percent};

/// A line has room for so many names.
const NAMES_SHOWN: usize = 6;

impl Estimation {
    pub(super) fn reasons(&self, blocks: &mut Blocks, confidence: f64) {
        let noise = match self.noise {
            Some(noise) => format!("show {} of noise", percent(noise)),
            None => "cannot be checked against each other".into(),
        };
        let sure = chosen_share(confidence);
        let range = format!(
            "holds the worst need with {sure} confidence; the demands are estimated from counters, \
             which {noise}"
        );
        blocks.reason("Range", range);
        if !self.to_measure.is_empty() {
            let name = |it: &DemandToMeasure| format!("{}>{}", it.source, it.target);
            let names = self.to_measure.iter().map(name).collect::<Vec<_>>().join(", ");
            let gain = percent(self.to_measure.iter().map(|demand| demand.narrows).sum());
            let advice = format!("flow records of {names} would narrow the ranges by about {gain}");
            blocks.reason("To measure", advice);
        }
        if !self.unpolled.is_empty() {
            let shown = &self.unpolled[..self.unpolled.len().min(NAMES_SHOWN)];
            let more = match self.unpolled.len() - shown.len() {
                0 => String::new(),
                more => format!(" and {more} more"),
            };
            blocks.reason("Inferred", format!("{}{more}, with no sound counter", shown.join(", ")));
        }
    }

    /// Such as `32 counters and 2 demands`.
    pub(super) fn series_read(&self) -> String {
        let counters = count(self.series as u64, "counter");
        match self.known_demands {
            0 => counters,
            known => format!("{counters} and {}", count(known as u64, "demand")),
        }
    }
}
