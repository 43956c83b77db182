//! The capacities that a trace needed, and how far a model's are from them.
//!
//! Amounts are in standard deviations of a slot, and capacities are given less the mean, so that
//! the unit cannot matter.

use rayon::prelude::*;

use super::form::Scales;
use super::table::Table;
use super::{FitCell, FitQuality};
use crate::model::{Part, Traffic};
use crate::numeric::search::whole_ladder;
use crate::numeric::vector::ln_in_place;
use crate::queue::{Measure, Unknown, replay};
use crate::statistics::drift::{drift, unseen_rise};
use crate::statistics::moments;

/// Needs are found to this share of themselves, which is far less than any model misses them by.
const TOLERANCE: f64 = 4e-3;
/// Errors in ln capacity beyond this count in proportion, not squared, so one cell cannot rule.
const ORDINARY_ERROR: f64 = 0.05;
/// The weight of a cell at the edge of the data, whose need is an estimate and not a measurement.
const EDGE_WEIGHT: f64 = 0.5;
/// The model is also held to the trace's deviation in windows of so many slots. When sources are
/// added together, those deviations decide the capacity.
const WINDOWS: [usize; 3] = [1, 8, 64];
const DEVIATION_WEIGHT: f64 = 0.25;
/// A window's deviation counts only if the trace holds this many such windows.
const FEWEST_WINDOWS: usize = 30;
/// One burst or pulse may bring this many times the worst work that the edge of the data allows for.
const LARGEST_BURST: f64 = 1.25;
/// A model that fits seldom brings more to a window than so many times the worst that the trace did.
const SURGES_IN_VIEW: f64 = 2.0;
/// Where the mean is more than so many deviations, it would hide any error in the swings.
const DWARFING_MEAN: f64 = 3.0;
/// An error is measured against no less than this, or than half the mean, lest it be divided by zero.
const LEAST_SIZE: f64 = 0.5;

pub(super) struct Needs {
    pub table: Table,
    pub mean: f64,
    /// For each cell, the capacity less the mean.
    pub spares: Vec<f64>,
    /// Lengths of window, with the deviation of the amount in each.
    deviations: Vec<(f64, f64)>,
    /// For windows of 1, 2, 4 and so on slots, a bound on the long run's worst work less its mean.
    surges: Vec<f64>,
}

/// A figure in deviations, rounded to about seven decimals. The search magnifies the least change in
/// its input, and this keeps the rounding in another unit from giving another model.
fn rounded(figure: f64) -> f64 {
    // A sum with this has no room for finer digits.
    const LARGE: f64 = (3 << 27) as f64;
    figure + LARGE - LARGE
}

/// For windows of 1, 2, 4 and so on slots, about the most by which amounts pass their mean of one.
/// Each window lies within two neighbouring blocks of its length.
fn surges(amounts: &[f64]) -> impl Iterator<Item = f64> {
    let excess = |amount: &f64| if amount.is_nan() { 0.0 } else { amount - 1.0 };
    let doubled = |blocks: &Vec<f64>| {
        (blocks.len() > 1).then(|| blocks.chunks(2).map(|pair| pair.iter().sum()).collect())
    };
    let lengths = std::iter::successors(Some(amounts.iter().map(excess).collect()), doubled);
    lengths.scan(0.0, |most, blocks| {
        let pairs = blocks.windows(2).map(|pair| pair[0].max(0.0) + pair[1].max(0.0));
        *most = pairs.fold(*most, f64::max);
        Some(*most)
    })
}

impl Needs {
    /// What the `amounts` need. At the edge of the data that is raised to what the long run
    /// typically needs, since a model that only matches the worst of one trace is too mild.
    pub(super) fn of(amounts: &[f64], scales: &Scales) -> Self {
        let known = moments::known(amounts).count();
        let mean = rounded(scales.mean / scales.deviation);
        let table = Table::for_trace(amounts.len(), known, mean);
        // A mean of one deviation keeps every capacity above zero, where the search stops.
        let shift = |amount: &f64| rounded((amount - scales.mean) / scales.deviation + 1.0);
        let shifted: Vec<f64> = amounts.iter().map(shift).collect();
        // The hair keeps rounding from forbidding the last slot that a target allows.
        let targets: Vec<f64> = table.targets.iter().map(|target| target * (1.0 + 1e-9)).collect();
        let by_buffer = table.buffers.par_iter().map(|&buffer| {
            let unknown = Unknown::CapacityForBuffer(buffer);
            replay::least_for_each(&shifted, Measure::Overflow, unknown, &targets, TOLERANCE)
        });
        let by_buffer: Vec<Vec<f64>> = by_buffer.collect();
        let row = |target: usize| by_buffer.iter().map(move |needs| needs[target] - 1.0);
        let mut spares: Vec<f64> = (0..targets.len()).flat_map(row).collect();
        let rise = unseen_rise(rounded(drift(amounts).unwrap_or(0.0))).exp_m1();
        for spare in &mut spares[table.shown_cells()..] {
            *spare += rise * (mean + *spare).max(0.0);
        }
        let deviation = |slots: usize| {
            let variance = moments::window_variance(&shifted, slots)?;
            (known >= FEWEST_WINDOWS * slots && variance > 0.0)
                .then(|| (slots as f64, variance.sqrt()))
        };
        Self {
            deviations: WINDOWS.into_iter().filter_map(deviation).collect(),
            surges: surges(&shifted).map(|surge| surge * (1.0 + rise)).collect(),
            table,
            mean,
            spares,
        }
    }

    /// What an error in this capacity is measured against: the capacity itself, as a rule. Where
    /// the mean dwarfs the swings, it is the swings that must be matched.
    pub(super) fn size(&self, spare: f64) -> f64 {
        let least = if self.mean > 0.0 { LEAST_SIZE.min(self.mean / 2.0) } else { LEAST_SIZE };
        (self.mean.clamp(0.0, DWARFING_MEAN) + spare).max(least)
    }

    /// The most by which the work in a window passes its mean, at the edge of the data.
    fn worst_excess(&self, window: f64) -> f64 {
        let at_edge = self.table.buffers.iter().zip(&self.spares[self.table.shown_cells()..]);
        let lines = at_edge.map(|(buffer, spare)| buffer + spare.max(0.0) * window);
        lines.fold(f64::INFINITY, f64::min)
    }

    /// Windows that double in length, each with the highest level above the mean that can matter in
    /// it. The lower that is, the finer the grid on which a lone spike is seen.
    pub(super) fn windows(&self) -> Vec<(f64, f64)> {
        let with_level = |(window, surge): (f64, &f64)| {
            (window, self.worst_excess(window).min(SURGES_IN_VIEW * surge))
        };
        whole_ladder(1.0, self.table.horizon).zip(&self.surges).map(with_level).collect()
    }

    /// How far a single burst or pulse of a part is beyond the largest that the data support, as a
    /// logarithm. The cells cannot see one that is rare enough, yet it would rule rarer targets.
    fn oversize(&self, part: &Part) -> f64 {
        let (work, window) = match part {
            Part::Bursts(bursts) => (bursts.rate, 1.0),
            Part::Pulses(pulses) => (pulses.rate * pulses.duration, pulses.duration.max(1.0)),
            _ => return 0.0,
        };
        (work / (LARGEST_BURST * self.worst_excess(window))).ln().max(0.0)
    }

    /// Numbers whose squares add up to the cost of a model with these `spares`.
    pub(super) fn residuals(&self, traffic: &Traffic, spares: &[f64]) -> Vec<f64> {
        let robust = |error: f64, weight: f64| {
            let softened = (1.0 + (error / ORDINARY_ERROR).powi(2)).sqrt();
            error * (2.0 * weight / (1.0 + softened)).sqrt()
        };
        let ratio = |(spare, &need): (&f64, &f64)| 1.0 + (spare - need) / self.size(need);
        let ratios: Vec<f64> = spares.iter().zip(&self.spares).map(ratio).collect();
        // The error is the ratio's logarithm, continued below a half by its tangent.
        let mut residuals: Vec<f64> = ratios.iter().map(|ratio| ratio.max(0.5)).collect();
        ln_in_place(&mut residuals);
        let shown = self.table.shown_cells();
        for (cell, (residual, ratio)) in residuals.iter_mut().zip(&ratios).enumerate() {
            let error = *residual + 2.0 * (ratio - ratio.max(0.5));
            *residual = robust(error, if cell < shown { 1.0 } else { EDGE_WEIGHT });
        }
        let of_window = |&(window, deviation): &(f64, f64)| {
            robust((traffic.variance(window).sqrt() / deviation).ln(), DEVIATION_WEIGHT)
        };
        let of_size = traffic.parts.iter().map(|part| self.oversize(part));
        residuals.extend(self.deviations.iter().map(of_window).chain(of_size));
        residuals
    }

    /// How near a model with these `spares` comes to the trace, at the targets that it shows well.
    pub(super) fn quality(&self, spares: &[f64], scales: &Scales) -> FitQuality {
        let Scales { slot, mean, deviation, .. } = *scales;
        let cell = |((buffer, target), (&need, &spare)): ((f64, f64), (&f64, &f64))| FitCell {
            buffer: buffer * deviation,
            target,
            replay: (mean + need * deviation) / slot,
            capacity: (mean + spare * deviation) / slot,
            error: (spare - need) / self.size(need).max(self.mean + need),
        };
        let cells = self.table.cells().into_iter().zip(self.spares.iter().zip(spares));
        FitQuality::new(cells.take(self.table.shown_cells()).map(cell).collect())
    }
}
