//! `size` and `overflow` for polls with a sample.

use serde::Serialize;

use super::{SizeOptions, Sizing};
use crate::advice::margin::MarginRule;
use crate::advice::replay_advice::{Advice, ReplayAdviser};
use crate::advice::{Goal, RulesOfThumb};
use crate::ask::overflow::{Overflow, OverflowOptions, Probability};
use crate::error::{Job, Phrase, Result, Setting, refuse, require_between};
use crate::load::sample::{Rebuilt, Sample, Swings};
use crate::method::Method;
use crate::queue::{Estimate, Kind, LinkSize, Unknown};
use crate::statistics::drift::drift;
use crate::statistics::moments;
use crate::study::Study;
use crate::study::sized_part::SizedPart;
use crate::study::{doubts, episode};
use crate::trace::Trace;
use crate::warning::{Warning, WarningCode};

/// Where the polls alone need this share of the answer, an episode that sets their need sets it too.
const POLLS_DECIDE: f64 = 0.8;

/// The level to alert at on the link to buy: the one chosen from those on offer, or else the
/// recommended one.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Alert {
    /// The amount that the link serves each second.
    pub capacity: f64,
    /// Its buffer.
    pub buffer: f64,
    /// The highest share of it that a poll may show while the goal holds within that poll.
    pub safe_utilization: f64,
}

impl SizeOptions {
    /// Refuses a sample for a job or an option that has no use for one.
    pub(crate) fn check_no_sample(&self, what: impl Phrase) -> Result<()> {
        self.sample.as_ref().map_or(Ok(()), |_| clashes_with_sample(what))
    }

    /// Refuses the options that need a model, if there is a sample.
    pub(crate) fn check_for_sample(&self) -> Result<()> {
        if self.horizon.is_some() {
            self.check_no_sample(Setting::Horizon)?;
        }
        // The default method stands for whatever suits the source.
        if ![Method::default(), Method::Replay].contains(&self.method) {
            self.check_no_sample(Setting::Method.set_to(self.method))?;
        }
        Ok(())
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

impl Study {
    pub(crate) fn size_with_sample(
        &self,
        sample: &Sample,
        options: &SizeOptions,
    ) -> Result<Sizing> {
        let (source, poll) = (&self.source, self.source.slot());
        options.check_for_sample()?;
        let goal = Goal::of(&sample.as_clock(), options)?;
        let options = &goal.applied_to(options);
        let SizeOptions { target, measure, service, confidence, .. } = *options;
        let polls = source.required_polls()?;
        let (unknown, mean_rate) = (goal.unknown(source)?, source.required_mean_rate()?);
        service.check(source)?;
        doubts::check_measure(measure, mean_rate)?;

        let swings = sample.swings_for_goal(polls, measure, unknown, target)?;
        let subject = SizedPart::of(self, measure, unknown, target);
        let studied = subject.studied();
        let sized = studied.source.required_trace()?;
        let rebuilt = swings.rebuild(sized.whole_slots());
        let needed = rebuilt.least(measure, unknown, target);
        let advice = advise(&swings, &rebuilt, sized, options, (unknown, needed));

        let link = unknown.link(needed);
        let capacity = options.capacity.unwrap_or(link.capacity / poll);
        let in_seconds = |size: f64| if goal.finds_buffer() { size } else { size / poll };
        let recommended = advice.map(|advice| in_seconds(advice.size));
        let drain = if link.buffer > 0.0 { link.buffer / capacity } else { 0.0 };
        let link_rate = options.least_link_for(recommended.unwrap_or(capacity));
        let to_buy = link_rate.map(|rate| rate * poll).or(advice.map(|advice| advice.size));
        let to_buy = to_buy.map_or(link, |size| unknown.link(size));
        let alert = rebuilt.safe_utilization(measure, to_buy, target).map(|safe_utilization| {
            let capacity = link_rate.or(options.capacity).unwrap_or(to_buy.capacity / poll);
            Alert { capacity, buffer: to_buy.buffer, safe_utilization }
        });
        let try_on =
            |links: &[LinkSize]| swings.rebuild(polls.whole_slots()).shares(measure, links);

        let mut warnings = source.warnings();
        warnings.extend(subject.warnings.iter().filter(|it| bears_on_answer(it)).cloned());
        warnings.extend(swings.warnings(polls));
        // That no buffer is needed may only mean that the sample's slots hide every burst.
        if drain > 0.0 || goal.finds_buffer() {
            warnings.extend(swings.below_resolution(options.delay.unwrap_or(drain)));
        }
        warnings.extend(swings.beyond_data(target));
        if subject.needed >= Some(POLLS_DECIDE * needed) {
            warnings.extend(episode::warning(&subject, options, unknown, needed));
        }
        if goal.finds_buffer() || mean_rate > capacity {
            warnings.extend(doubts::overloaded(source, capacity));
        }
        Ok(Sizing {
            source: source.origin(),
            sample: Some(swings.sample.origin()),
            unit: source.unit().clone(),
            goal,
            capacity,
            buffer: link.buffer,
            delay: options.delay.unwrap_or(drain),
            kind: Kind::Approximation,
            relative_error: None,
            replay: subject.needed.filter(|_| doubts::shows(sized, target)).map(in_seconds),
            packets: None,
            capacity_interval: None,
            recommended,
            confidence,
            margin: advice.map(|advice| advice.margin),
            link_rates: options.link_rates.clone(),
            link_rate,
            rules_of_thumb: (!goal.finds_buffer())
                .then(|| RulesOfThumb::tried_by(polls, unknown, target, try_on))
                .flatten(),
            mean_rate,
            utilization: (capacity > 0.0).then(|| mean_rate / capacity),
            safe_utilization: rebuilt.safe_utilization(measure, link, target),
            alert,
            busy_period: subject.busy_period().cloned(),
            hurst: subject.hurst(),
            target,
            measure,
            service,
            horizon: None,
            method: Method::Replay,
            model: None,
            fit: None,
            warnings,
        })
    }

    /// The answer, if the options have a sample.
    pub(crate) fn overflow_with_sample(
        &self,
        options: &OverflowOptions,
        links: &[LinkSize],
    ) -> Result<Option<Overflow>> {
        let sample = match (&options.sample, options.target) {
            (Some(sample), _) => sample,
            (None, None) => return Ok(None),
            (None, Some(_)) => refuse!(
                BadOption,
                "{} is for the level to alert at, which takes a {}; give one, or use {} to meet \
                 a target",
                Setting::Target,
                Setting::Sample,
                Job::Size
            ),
        };
        let (source, &OverflowOptions { capacity, measure, service, .. }) = (&self.source, options);
        if options.all_methods {
            clashes_with_sample(Setting::Method.set_to("all"))?;
        } else if let Some(other) = options.methods.iter().find(|&&it| it != Method::Replay) {
            clashes_with_sample(Setting::Method.set_to(other))?;
        } else if !options.horizons.is_empty() {
            clashes_with_sample(Setting::Horizon)?;
        }
        let target = options.target.unwrap_or(SizeOptions::default().target);
        if target != 0.0 {
            require_between(Setting::Target, target, 0.0, 1.0)?;
        }
        let drains = links.iter().map(|link| link.buffer / capacity).filter(|&drain| drain > 0.0);
        let (polls, shortest) = (source.required_polls()?, drains.reduce(f64::min));
        let swings = match shortest.filter(|_| options.delays.is_empty()) {
            Some(drain) => sample.swings_for_drain(polls, drain)?,
            None => Swings::of(sample, polls)?,
        };
        let (rebuilt, mean_rate) =
            (swings.rebuild(polls.whole_slots()), source.required_mean_rate()?);
        let safe = |&link: &LinkSize| rebuilt.safe_utilization(measure, link, target);
        let answer = |link: &LinkSize| {
            let share = rebuilt.share(measure, *link);
            let mut estimate =
                Estimate::new(Kind::Approximation, share.ln()).with("safe_utilization", safe(link));
            estimate.warnings.extend(swings.beyond_data(share));
            Probability::new(Method::Replay, link, None, estimate)
        };
        let results: Vec<Probability> = links.iter().map(answer).collect();

        let mut warnings = source.warnings();
        warnings.extend(self.warnings_for_whole().into_iter().filter(bears_on_answer));
        warnings.extend(swings.warnings(polls));
        warnings.extend(doubts::overloaded(source, capacity));
        warnings.extend(shortest.and_then(|drain| swings.below_resolution(drain)));
        warnings.extend(
            swings.beyond_data(results.iter().map(|it| it.probability).fold(target, f64::min)),
        );
        Ok(Some(Overflow {
            source: source.origin(),
            sample: Some(swings.sample.origin()),
            unit: source.unit().clone(),
            measure,
            service,
            capacity,
            mean_rate,
            utilization: mean_rate / capacity,
            target: Some(target),
            safe_utilization: links.first().and_then(safe),
            results,
            model: None,
            fit: None,
            warnings,
        }))
    }
}

/// The need with the margin of any trace, and a part more for the sample being short.
fn advise(
    swings: &Swings,
    rebuilt: &Rebuilt,
    polls: &Trace,
    options: &SizeOptions,
    (unknown, needed): (Unknown, f64),
) -> Option<Advice> {
    let SizeOptions { target, measure, confidence, .. } = *options;
    let slots = moments::known(polls.whole_slots()).count() as f64 * swings.slots_in_poll();
    let rule = MarginRule::new(drift(polls.whole_slots())?, target * slots, confidence)
        .for_sample(swings.allowance(polls));
    let need = &|unknown, target| rebuilt.least(measure, unknown, target);
    Some(ReplayAdviser { need, target, rule }.advise(unknown, Some(needed)))
}

/// No model is fitted to the polls, so doubts about their memory do not matter.
fn bears_on_answer(warning: &Warning) -> bool {
    ![WarningCode::TooShort, WarningCode::ShortMemory].contains(&warning.code)
}
