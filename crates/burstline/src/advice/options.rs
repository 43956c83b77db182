//! What a link must meet, as it is asked, and every default of that.

use serde::{Deserialize, Serialize};

use super::{Goal, SLOWDOWN_TARGET};
use crate::effort::Effort;
use crate::error::{Job, Phrase, Result, Setting, refuse, require_between};
use crate::load::sample::Sample;
use crate::method::{Method, Service};
use crate::queue::{Measure, within_range};
use crate::study::Source;
use crate::trace::Trace;
use crate::units::WEEK;

/// The delay that is sized for when no goal is given. Calls and games do not suffer from it.
pub(super) const USUAL_DELAY: f64 = 0.02;
const USUAL_TARGET: f64 = 1e-3;
/// Polls are too few to show the usual target well.
const POLLS_TARGET: f64 = 0.01;
/// The target of options in which none was set. It reads as the usual one, and its last bit tells it
/// from a 1e-3 that was chosen, which must also hold for polls.
const NO_TARGET: f64 = USUAL_TARGET.next_up();
const USUAL_CONFIDENCE: f64 = 0.9;
/// How far ahead a link is bought for.
pub(crate) const USUAL_AHEAD: f64 = 52.0 * WEEK;
/// Below even odds a margin would be negative.
const LEAST_CONFIDENCE: f64 = 0.5;
/// No data could back more.
const MOST_CONFIDENCE: f64 = 0.999;

/// What a link must meet, in seconds and the source's unit. Every command that sizes takes these.
///
/// Give one of `delay`, `buffer` and `capacity`. With none, the default [`Goal`] is
/// taken.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SizeOptions {
    /// Find the capacity, with a buffer that takes this long to drain.
    pub delay: Option<f64>,
    /// Find the capacity, with this buffer.
    pub buffer: Option<f64>,
    /// Find the buffer, at this capacity.
    pub capacity: Option<f64>,
    /// Find the capacity at which transfers take at most this many times their best time, in place
    /// of meeting the measure. The delay or the buffer is then that of the port, 50 ms by default.
    pub slowdown: Option<f64>,
    /// The most that the measure may be. If it is not set, it is 1e-3, or 1 % for polls, or 10 % of
    /// the transfers for a slowdown.
    pub target: f64,
    /// What counts as failure.
    pub measure: Measure,
    /// How the queue is served.
    pub service: Service,
    /// The time after an empty start. With none, a model is taken in its steady state, and one
    /// fitted to a trace at the length of that trace.
    pub horizon: Option<f64>,
    /// How the measure is found. The default gives way to `Transfers` where most bytes adapt.
    pub method: Method,
    /// Whether the method was named, though maybe as its default.
    pub(crate) names_method: bool,
    /// Whether the link is one of many, whose model is fitted only if the answer rests on it.
    pub(crate) is_one_of_many: bool,
    /// How sure to be that the recommended size holds in the next period; 0.9 by default.
    pub confidence: f64,
    /// The capacities that are on offer, to choose among.
    pub link_rates: Vec<f64>,
    /// A price for each of those, or none at all. The cheapest that is enough is then chosen.
    pub prices: Vec<f64>,
    /// A short, fine measurement of the link, if the source is its polls. The answer is then a
    /// replay of the sample over the polls, and no model is fitted.
    #[serde(skip)]
    pub sample: Option<Sample>,
    /// How simulations are run. The precision is that of the measure, not of the size.
    pub effort: Effort,
}

impl Default for SizeOptions {
    fn default() -> Self {
        Self {
            delay: None,
            buffer: None,
            capacity: None,
            slowdown: None,
            target: NO_TARGET,
            measure: Measure::default(),
            service: Service::default(),
            horizon: None,
            method: Method::default(),
            names_method: false,
            is_one_of_many: false,
            confidence: USUAL_CONFIDENCE,
            link_rates: Vec::new(),
            prices: Vec::new(),
            sample: None,
            effort: Effort::default(),
        }
    }
}

impl SizeOptions {
    /// The target, with the default for polls or for any other traffic in place of none.
    ///
    /// ```
    /// let options = burstline::SizeOptions::default();
    /// assert_eq!(options.target_for(true), 0.01);
    /// assert_eq!(options.target_for(false), 1e-3);
    /// ```
    pub fn target_for(&self, is_polls: bool) -> f64 {
        match self.target {
            NO_TARGET if self.slowdown_sought().is_some() => SLOWDOWN_TARGET,
            NO_TARGET if is_polls => POLLS_TARGET,
            NO_TARGET => USUAL_TARGET,
            chosen => chosen,
        }
    }

    /// The options with the defaults that depend on the source. For polls the default goal is no
    /// buffer, and with no buffer a trace's need is a plain percentile.
    pub(crate) fn for_source(&self, source: &Source) -> Result<Self> {
        let options = self.with_method_for(source)?;
        let is_polls = self.sample.is_none() && source.trace().is_some_and(Trace::is_polls);
        let is_percentile = source.trace().is_some()
            && self.measure == Measure::Overflow
            && options.method.knows_congestion()
            && Goal::of(source, &options)?.has_no_buffer();
        let measure = if is_percentile { Measure::Congestion } else { self.measure };
        Ok(Self { target: options.target_for(is_polls), measure, ..options })
    }

    /// Whether a replay may answer in place of a model, where the trace shows the target well.
    pub(crate) fn may_spare_model(&self) -> bool {
        let is_plain = self.horizon.is_none() && self.service == Service::default();
        self.is_one_of_many && self.leaves_method_open() && is_plain
    }

    pub(super) fn leaves_method_open(&self) -> bool {
        !self.names_method && self.method == Method::default()
    }

    /// Whether the buffer that is given is none.
    pub(super) fn has_no_buffer(&self) -> bool {
        self.delay.or(self.buffer) == Some(0.0)
    }

    /// The same where each week is sized by itself, which gives any trace the default of polls.
    pub(crate) fn for_weeks(&self) -> Self {
        Self { target: self.target_for(self.sample.is_none()), ..self.clone() }
    }

    /// The delay to put in [`ReadOptions::delay`](crate::ReadOptions::delay), so that a capture is
    /// read in slots that are fine enough for this goal. A goal with a buffer or a capacity has none,
    /// and gets finer slots when it is sized. The method `packets` needs none.
    ///
    /// ```
    /// let mut options = burstline::SizeOptions::default();
    /// assert_eq!(options.reading_delay(), Some(0.02));
    /// options.buffer = Some(64_000.0);
    /// assert_eq!(options.reading_delay(), None);
    /// ```
    pub fn reading_delay(&self) -> Option<f64> {
        match (self.delay, self.buffer, self.capacity) {
            _ if self.method == Method::Packets || self.slowdown.is_some() => None,
            (None, None, None) => Some(USUAL_DELAY),
            (delay, ..) => delay.filter(|&delay| delay > 0.0),
        }
    }

    /// Refuses options that no source could be sized with.
    pub(crate) fn check(&self) -> Result<()> {
        if [self.delay, self.buffer, self.capacity].iter().flatten().count() > 1 {
            refuse!(
                BadOption,
                "give {} or {} to find a capacity, or {} to find a buffer",
                Setting::Delay,
                Setting::Buffer,
                Setting::Capacity
            );
        }
        if let Some(delay) = self.delay {
            within_range(Setting::Delay, delay)?;
        }
        self.check_target()?;
        let confidence = self.confidence;
        if !(LEAST_CONFIDENCE..=MOST_CONFIDENCE).contains(&confidence) {
            refuse!(
                OutOfRange { value: confidence, low: LEAST_CONFIDENCE, high: MOST_CONFIDENCE },
                "{} is {confidence}; give from {LEAST_CONFIDENCE} to {MOST_CONFIDENCE}, or from 50% \
                 to 99.9%",
                Setting::Confidence
            );
        }
        if self.capacity.is_some() && !self.link_rates.is_empty() {
            refuse!(
                BadOption,
                "{} chooses a capacity; give {} or {} in place of {}",
                Setting::LinkRates,
                Setting::Delay,
                Setting::Buffer,
                Setting::Capacity
            );
        }
        self.check_offers()?;
        self.effort.check()
    }

    fn check_target(&self) -> Result<()> {
        if self.target != 0.0 {
            require_between(Setting::Target, self.target, 0.0, 1.0)?;
        } else if !self.method.is_replay() && self.sample.is_none() && self.slowdown.is_none() {
            refuse!(
                OutOfRange { value: 0, low: 0, high: 1 },
                "{} is 0, which only a replay can meet, since a model may always fail; give one above \
                 0, or add {} for a capture or {} for any trace",
                Setting::Target,
                Setting::Method.set_to(Method::Packets),
                Setting::Method.set_to(Method::Replay)
            );
        }
        Ok(())
    }

    /// Like [`Self::check`] for a job that always finds a capacity, and only replays. It takes a
    /// `capacity` for today's link, which is no part of the goal.
    pub(crate) fn check_for_replay(&self, job: &str) -> Result<()> {
        if self.delay.is_some() && self.buffer.is_some() {
            refuse!(BadOption, "give {} or {}, not both", Setting::Delay, Setting::Buffer);
        }
        let for_models = [
            (Setting::Horizon, self.horizon.is_some()),
            (Setting::Slowdown, self.slowdown.is_some()),
            (Setting::Service, self.service != Service::default()),
            (Setting::Method, self.names_other_than_replay()),
        ];
        if let Some((setting, _)) = for_models.into_iter().find(|&(_, is_given)| is_given) {
            refuse!(
                BadOption,
                "{job}, and takes no {}; leave it out, or use {}",
                setting,
                Job::Plan
            );
        }
        Self { capacity: None, ..self.clone() }.check()
    }

    /// Refuses the options that need a model, if there is a sample.
    pub(crate) fn check_for_sample(&self) -> Result<()> {
        if self.horizon.is_some() {
            self.check_no_sample(Setting::Horizon)?;
        }
        if self.names_other_than_replay() {
            self.check_no_sample(Setting::Method.set_to(self.method))?;
        }
        Ok(())
    }

    /// Refuses a sample for a job or an option that has no use for one.
    pub(crate) fn check_no_sample(&self, what: impl Phrase) -> Result<()> {
        if self.sample.is_some() { clashes_with_sample(what) } else { Ok(()) }
    }

    /// The default method stands for whatever suits the source.
    fn names_other_than_replay(&self) -> bool {
        ![Method::default(), Method::Replay].contains(&self.method)
    }
}

/// Refuses a job or an option that was given together with a sample.
pub(crate) fn clashes_with_sample(what: impl Phrase) -> Result<()> {
    refuse!(
        BadOption,
        "{} does not work with {}, which replays a sample over the polls of one link; leave out \
         one of them",
        what,
        Setting::Sample
    )
}
