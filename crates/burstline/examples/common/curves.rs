//! Overflow against the buffer, by any method, ready to draw.

use burstline::{
    Kind, Measure, Method, Model, OverflowOptions, Ppbp, Probability, Result, Source, Unit,
    overflow,
};
use burstline_plot::Plot;

/// Bursts alone, in slots of one second.
pub fn bursts(arrival_rate: f64, burst_rate: f64, min_duration: f64, shape: f64) -> Result<Model> {
    let bursts = Ppbp::new(arrival_rate, burst_rate, min_duration, shape)?;
    Model::new(1.0, Unit::default(), vec![bursts.into()])
}

/// A source at a capacity.
pub struct Queue {
    pub source: Source,
    pub options: OverflowOptions,
}

impl Queue {
    pub fn new(source: Source, capacity: f64) -> Self {
        let mut options = OverflowOptions::default();
        options.capacity = capacity;
        Self { source, options }
    }

    /// A model on a link with so much capacity beyond its mean rate.
    pub fn with_spare(model: &Model, spare: f64) -> Self {
        Self::new(Source::Model(model.clone()), model.mean_rate() + spare)
    }

    pub fn measure(mut self, measure: Measure) -> Self {
        self.options.measure = measure;
        self
    }

    pub fn horizon(mut self, seconds: f64) -> Self {
        self.options.horizons = vec![seconds];
        self
    }

    pub fn curve(&self, method: Method, buffers: &[f64]) -> Result<Vec<Probability>> {
        let mut options = self.options.clone();
        options.methods = vec![method];
        options.buffers = buffers.to_vec();
        Ok(overflow(&self.source, &options)?.results)
    }

    pub fn at(&self, method: Method, buffer: f64) -> Result<Probability> {
        Ok(self.curve(method, &[buffer])?.swap_remove(0))
    }
}

/// The buffer and log10 of the probability of each result.
pub fn on_linear(results: &[Probability]) -> Vec<(f64, f64)> {
    results.iter().map(|result| (result.buffer, result.log10_probability)).collect()
}

/// The same with log10 of the buffer.
pub fn on_log(results: &[Probability]) -> Vec<(f64, f64)> {
    results.iter().map(|result| (result.buffer.log10(), result.log10_probability)).collect()
}

/// Adds simulated results as dots with their 95 % intervals, at the `place` of each buffer.
pub fn dots(plot: Plot, name: &str, results: &[Probability], place: impl Fn(f64) -> f64) -> Plot {
    let simulated = || results.iter().filter(|result| result.kind == Kind::Simulation);
    let interval = |result: &Probability| {
        let margin = 1.96 * result.relative_error.unwrap_or(0.0);
        let end = |factor: f64| result.log10_probability + factor.max(0.0).log10();
        (place(result.buffer), end(1.0 - margin), end(1.0 + margin))
    };
    plot.points(name, simulated().map(|result| (place(result.buffer), result.log10_probability)))
        .bars(name, simulated().map(interval))
}
