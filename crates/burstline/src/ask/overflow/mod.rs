//! How often a given link fails.

mod document;
mod loads;
mod request;
mod result;

use self::loads::Trial;
pub use self::request::OverflowRequest;
pub use self::result::{Overflow, Probability};
use super::directions::directed;
use crate::advice::{
    SizeOptions, USUAL_PORT_DELAY, USUAL_SLOWDOWN, check_for_transfers, clashes_with_sample,
    goes_by_transfers, refuse_slowdown_with,
};
use crate::effort::Effort;
use crate::error::{Job, Result, Setting, refuse, require_between};
use crate::load::sample::Sample;
use crate::method::{Method, Service};
use crate::queue::{LinkSize, Measure, capacity_per_slot, within_range};
use crate::study::{Source, Study, doubts};

/// The link that [`overflow`] is asked about, in seconds and the source's unit.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct OverflowOptions {
    /// The amount served each second.
    pub capacity: f64,
    /// The buffers. Give these or `delays`.
    pub buffers: Vec<f64>,
    /// The buffers, as the seconds that each takes to drain.
    pub delays: Vec<f64>,
    /// Finds the share of the transfers that take more than this many times their best time, in
    /// place of the measure. The buffer is 50 ms if none is given.
    pub slowdown: Option<f64>,
    /// The methods. With none it is `transfers` where most bytes adapt, and otherwise `simulate`,
    /// after `replay` for a trace.
    pub methods: Vec<Method>,
    /// Runs every method that applies, in place of `methods`. Simulations other than `simulate`
    /// then get a twentieth of the budget.
    pub all_methods: bool,
    /// What counts as failure.
    pub measure: Measure,
    /// How the queue is served.
    pub service: Service,
    /// Times after an empty start. With none, a model is taken in its steady state, and one fitted
    /// to a trace at the length of that trace.
    pub horizons: Vec<f64>,
    /// A short, fine measurement of the link, if the source is its polls.
    pub sample: Option<Sample>,
    /// With a sample, the most that the measure may be within a safe poll; 1e-3 by default.
    pub target: Option<f64>,
    /// How simulations are run.
    pub effort: Effort,
}

directed!(Overflow, |found| {
    let worst = found.results.first().map_or(f64::NEG_INFINITY, |it| it.log10_probability);
    [worst, found.mean_rate]
});

/// How often a link overflows, is congested or loses work.
///
/// ```
/// use burstline::{Model, OverflowOptions, Ppbp, Source, Unit, overflow};
///
/// let model = Model::new(1.0, Unit::default(), vec![Ppbp::new(10.0, 1.0, 1.0, 1.5)?.into()])?;
/// let mut options = OverflowOptions::default();
/// options.capacity = 46.0;
/// options.buffers = vec![150.0];
/// let answer = &overflow(&Source::Model(model), &options)?.results[0];
/// assert!(answer.probability < 1e-8 && answer.relative_error <= Some(0.05));
/// # Ok::<(), burstline::Error>(())
/// ```
pub fn overflow(source: &Source, options: &OverflowOptions) -> Result<Overflow> {
    Study::new(source.clone()).overflow(options)
}

impl Study {
    /// Like [`overflow`], with what this study has found already.
    pub fn overflow(&self, options: &OverflowOptions) -> Result<Overflow> {
        self.for_each_direction(|queue| {
            queue.overflow_of_queue(&options.for_source(&queue.source)?)
        })
    }

    fn overflow_of_queue(&self, options: &OverflowOptions) -> Result<Overflow> {
        let source = &self.source;
        let OverflowOptions { capacity, measure, service, .. } = *options;
        let links = options.links(source.slot())?;
        let mean_rate = source.required_mean_rate()?;
        let horizons = options.horizons.iter().map(|&time| source.horizon_in_slots(time));
        let horizons = horizons.collect::<Result<Vec<_>>>()?;
        options.effort.check()?;
        source.check_service(service)?;
        doubts::check_measure(measure, mean_rate)?;

        let drains = links.iter().map(|link| link.buffer / capacity);
        let drain = drains.filter(|&drain| drain > 0.0).reduce(f64::min);
        if options.sample.is_none() {
            options.check_without_sample(source)?;
            let is_delay = !options.delays.is_empty();
            if options.needs_slots()
                && let Some(finer) = self.finer_for_drain(drain.unwrap_or(0.0), is_delay)?
            {
                return finer.overflow_of_queue(options);
            }
        }

        let found = Overflow {
            source: source.origin(),
            direction: None,
            directions: Vec::new(),
            sample: None,
            unit: source.unit().clone(),
            measure,
            slowdown: options.slowdown,
            service,
            capacity,
            mean_rate,
            utilization: mean_rate / capacity,
            safe_utilization: None,
            target: None,
            results: Vec::new(),
            model: None,
            fit: None,
            warnings: source.warnings(),
        };
        let trial = Trial { study: self, options, links, horizons, drain, found };
        match &options.sample {
            Some(sample) => trial.with_sample(sample),
            None => trial.by_each_method(),
        }
    }
}

impl OverflowOptions {
    /// The delay that a capture must be read for.
    pub(crate) fn reading_delay(&self) -> Option<f64> {
        let shortest = self.delays.iter().copied().filter(|&delay| delay > 0.0).reduce(f64::min);
        shortest.filter(|_| self.needs_slots())
    }

    fn needs_slots(&self) -> bool {
        self.all_methods
            || self.methods.is_empty()
            || self
                .methods
                .iter()
                .any(|method| ![Method::Packets, Method::Transfers].contains(method))
    }

    /// The options with the defaults that depend on the source.
    fn for_source(&self, source: &Source) -> Result<Self> {
        let mut options = self.clone();
        let sizes = || self.buffers.iter().chain(&self.delays);
        let lacks_buffer = sizes().any(|&size| size == 0.0);
        let is_open = self.methods.is_empty() && !self.all_methods;
        let needs_slots = lacks_buffer
            || self.measure == Measure::Congestion
            || self.sample.is_some()
            || !self.horizons.is_empty();
        if is_open && (self.slowdown.is_some() || (!needs_slots && goes_by_transfers(source)?)) {
            options.methods = vec![Method::Transfers];
        }
        if self.slowdown.is_some() {
            let other = options.methods.iter().find(|&&method| method != Method::Transfers);
            let other = other.map(|method| method.name()).or(self.all_methods.then_some("all"));
            other.map(refuse_slowdown_with).transpose()?;
        }
        if options.methods == [Method::Transfers] && sizes().next().is_none() {
            options.delays = vec![USUAL_PORT_DELAY];
            let usual = (self.measure == Measure::Overflow).then_some(USUAL_SLOWDOWN);
            options.slowdown = self.slowdown.or(usual);
        }
        if options.methods.contains(&Method::Transfers) {
            check_for_transfers(
                self.slowdown,
                self.measure,
                lacks_buffer,
                !self.horizons.is_empty(),
            )?;
        }
        if lacks_buffer && sizes().all(|&size| size == 0.0) {
            options.measure = self.measure_with_no_buffer(source);
        }
        Ok(options)
    }

    /// With no buffer nothing waits for the next slot, so a trace's overflow is its congestion.
    fn measure_with_no_buffer(&self, source: &Source) -> Measure {
        let is_counted = source.trace().is_some()
            && self.measure == Measure::Overflow
            && self.methods.iter().all(|method| method.knows_congestion());
        if is_counted { Measure::Congestion } else { self.measure }
    }

    /// The target for a safe poll. It refuses the options that need a model.
    fn target_with_sample(&self) -> Result<f64> {
        if self.all_methods {
            clashes_with_sample(Setting::Method.set_to("all"))?;
        } else if let Some(other) = self.methods.iter().find(|&&method| method != Method::Replay) {
            clashes_with_sample(Setting::Method.set_to(other))?;
        } else if !self.horizons.is_empty() {
            clashes_with_sample(Setting::Horizon)?;
        }
        let target = self.target.unwrap_or(SizeOptions::default().target_for(false));
        if target != 0.0 {
            require_between(Setting::Target, target, 0.0, 1.0)?;
        }
        Ok(target)
    }

    fn check_without_sample(&self, source: &Source) -> Result<()> {
        if self.target.is_some() {
            refuse!(
                BadOption,
                "{} is for the level to alert at, which takes a {}; give one, or use {} to meet \
                 a target",
                Setting::Target,
                Setting::Sample,
                Job::Size
            );
        }
        if self.methods.contains(&Method::Packets) {
            loads::packet_queue(source, self.measure)?;
        }
        Ok(())
    }

    /// The link for each buffer or delay, with time in slots of so many seconds.
    fn links(&self, slot: f64) -> Result<Vec<LinkSize>> {
        let capacity = capacity_per_slot(self.capacity, slot)?;
        let (name, values, amount_each) = match (&self.buffers[..], &self.delays[..]) {
            (buffers @ [_, ..], []) => (Setting::Buffer, buffers, 1.0),
            ([], delays @ [_, ..]) => (Setting::Delay, delays, self.capacity),
            _ => refuse!(
                BadOption,
                "give the buffer with one of {} and {}",
                Setting::Buffer,
                Setting::Delay
            ),
        };
        let link = |&value: &f64| {
            // A delay that is in range may still make a buffer that is not.
            within_range(name, value)?;
            let buffer = within_range(name, value * amount_each)?;
            Ok(LinkSize { capacity, buffer })
        };
        values.iter().map(link).collect()
    }
}
