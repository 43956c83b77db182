//! On/off sources, as users give them.

use std::ops::RangeInclusive;

use serde::Serialize;

use super::{MOST_SOURCES, PowerLaw, Source, Sources, Switch};
use crate::error::{Result, refuse, require_between, require_positive};
use crate::model::component::{LARGEST_AMOUNT, per_slot};
use crate::model::{Component, Model};

/// Switching rates in a slot whose products the arithmetic is safe for.
const SWITCHING: RangeInclusive<f64> = 1e-120..=1e12;
/// Every figure of a series is a sum over its sources, so their number sets the cost.
const LONGEST_SERIES: u32 = 10_000;

/// A source that switches on and off at random, and sends unit jobs as a Poisson stream while on.
///
/// ```
/// use burstline::{Model, OnOff, Unit};
///
/// let model = Model::new(1.0, Unit::new("jobs"), vec![OnOff::new(2.0, 0.21, 0.09)?.into()])?;
/// assert!((model.mean_rate() - 0.6).abs() < 1e-12);
/// # Ok::<(), burstline::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct OnOff {
    /// The jobs that arrive each second while the source is on, λ.
    pub peak_rate: f64,
    /// The rate of switching off: one over the mean seconds on.
    pub on_to_off: f64,
    /// The rate of switching on: one over the mean seconds off.
    pub off_to_on: f64,
    /// How many independent sources like this there are; 1 by default.
    #[serde(skip_serializing_if = "is_one")]
    pub copies: u32,
}

impl OnOff {
    /// One source with these rates, or an error that names the one out of range.
    ///
    /// ```
    /// // On for 4 s at a time, then off for 10 s, on average.
    /// let source = burstline::OnOff::new(2.0, 0.25, 0.1)?;
    /// assert_eq!(source.on_to_off.recip(), 4.0);
    /// # Ok::<(), burstline::Error>(())
    /// ```
    pub fn new(peak_rate: f64, on_to_off: f64, off_to_on: f64) -> Result<Self> {
        Ok(Self {
            peak_rate: require_positive("peak_rate", peak_rate)?,
            on_to_off: require_positive("on_to_off", on_to_off)?,
            off_to_on: require_positive("off_to_on", off_to_on)?,
            copies: 1,
        })
    }

    pub(crate) fn in_slots(&self, slot: f64) -> Result<Sources> {
        let switching = |name, rate: f64| per_slot(name, rate * slot, SWITCHING);
        let switch = Switch {
            up: switching("off_to_on", self.off_to_on)?,
            down: switching("on_to_off", self.on_to_off)?,
        };
        let count = count("copies", self.copies.into())?.into();
        Ok(Sources::new(vec![Source { peak: peak(self.peak_rate, slot)?, switch, count }]))
    }
}

/// Jacquet's series of ever slower and rarer on/off sources, which together have long memory.
///
/// Source j is on for a share ε = a j^(1/(β-1)) of the time. It switches on at the rate ε² a second
/// and off at ε - ε², and the mean rate sets a. The Hurst parameter is 1 - β/2, out to the time
/// scale 1/ε of the last source.
///
/// ```
/// use burstline::{Model, OnOffSeries, Unit};
///
/// let series = OnOffSeries::new(2.0, 0.6, 0.5, 2000)?;
/// let model = Model::new(1.0, Unit::new("jobs"), vec![series.into()])?;
/// assert!((model.covariance(1e3) / series.covariance_asymptote(1e3) - 1.0).abs() < 0.01);
/// # Ok::<(), burstline::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct OnOffSeries {
    /// The jobs that arrive each second from a source that is on, λ.
    pub peak_rate: f64,
    /// The jobs that arrive each second on average, from all the sources.
    pub mean_rate: f64,
    /// The power β, between 0 and 1, at which the covariance falls with the lag.
    pub decay: f64,
    /// The number of sources.
    pub sources: u32,
    /// How many independent series like this there are; 1 by default.
    #[serde(skip_serializing_if = "is_one")]
    pub copies: u32,
}

impl OnOffSeries {
    /// A series with these parameters, or an error that names the one out of range.
    ///
    /// ```
    /// use burstline::OnOffSeries;
    ///
    /// assert_eq!(OnOffSeries::new(2.0, 0.6, 0.5, 60)?.sources, 60);
    /// // So high a mean would keep the first source on all the time.
    /// assert!(OnOffSeries::new(2.0, 4.0, 0.5, 60).is_err());
    /// # Ok::<(), burstline::Error>(())
    /// ```
    pub fn new(peak_rate: f64, mean_rate: f64, decay: f64, sources: u32) -> Result<Self> {
        let series = Self { peak_rate, mean_rate, decay, sources, copies: 1 };
        series.check()?;
        Ok(series)
    }

    /// The covariance of the rate at a lag of so many seconds, as the Mellin transform gives it for
    /// long lags in an endless series: μ λ² Γ(β) lag^-β, with μ = (1-β) a^(1-β).
    ///
    /// ```
    /// // With a decay of 1/2, four times the lag halves the covariance.
    /// let series = burstline::OnOffSeries::new(2.0, 0.6, 0.5, 60)?;
    /// let ratio = series.covariance_asymptote(400.0) / series.covariance_asymptote(100.0);
    /// assert!((ratio - 0.5).abs() < 1e-12);
    /// # Ok::<(), burstline::Error>(())
    /// ```
    pub fn covariance_asymptote(&self, seconds: f64) -> f64 {
        self.weight() * self.peak_rate.powi(2) * seconds.abs().powf(-self.decay)
    }

    fn check(&self) -> Result<()> {
        require_positive("peak_rate", self.peak_rate)?;
        require_positive("mean_rate", self.mean_rate)?;
        require_between("decay", self.decay, 0.0, 1.0)?;
        if !(1..=LONGEST_SERIES).contains(&self.sources) {
            refuse!(
                OutOfRange { value: self.sources, low: 1, high: LONGEST_SERIES },
                "sources is {}; give from 1 to {LONGEST_SERIES}",
                self.sources
            );
        } else if self.first_share() >= 1.0 {
            refuse!(
                OutOfRange {
                    value: self.mean_rate,
                    low: 0,
                    high: self.mean_rate / self.first_share()
                },
                "mean_rate is {}, which would keep the first source on all the time; it must be \
                 below {:.6} for this peak_rate, decay and number of sources",
                self.mean_rate,
                self.mean_rate / self.first_share()
            );
        }
        Ok(())
    }

    /// Each source's ε over that of the first.
    fn profile(&self) -> impl DoubleEndedIterator<Item = f64> {
        let power = (self.decay - 1.0).recip();
        (1..=self.sources).map(move |j| f64::from(j).powf(power))
    }

    fn first_share(&self) -> f64 {
        // Summed from the smallest up, which loses least to rounding.
        self.mean_rate / self.peak_rate / self.profile().rev().sum::<f64>()
    }

    /// μ Γ(β) for all copies, so that the sum of ε exp(-εx) tends to this times x^-β.
    fn weight(&self) -> f64 {
        let residue = (1.0 - self.decay) * self.first_share().powf(1.0 - self.decay);
        f64::from(self.copies) * residue * xsf::gamma(self.decay)
    }

    pub(crate) fn in_slots(&self, slot: f64) -> Result<Sources> {
        self.check()?;
        let peak = peak(self.peak_rate, slot)?;
        let first = self.first_share();
        let count = count("copies", self.copies.into())?.into();
        let source = |(index, ratio): (usize, f64)| {
            let share = first * ratio;
            let switch = Switch { up: share * share * slot, down: share * (1.0 - share) * slot };
            if switch.up < *SWITCHING.start() && index > 0 {
                refuse!(
                    BadModel,
                    "source {} would switch on less than once in {} slots; give at most {index} \
                     sources, or a smaller decay",
                    index + 1,
                    format_args!("{:e}", SWITCHING.start().recip())
                );
            }
            per_slot("the rate of switching on", switch.up, SWITCHING)?;
            per_slot("the rate of switching off", switch.down, SWITCHING)?;
            Ok(Source { peak, switch, count })
        };
        let sources = Sources::new(self.profile().enumerate().map(source).collect::<Result<_>>()?);
        let law = PowerLaw {
            peak,
            decay: self.decay,
            weight: self.weight() * slot.powf(-self.decay),
            slowest: sources.kinds[sources.kinds.len() - 1].switch.rate(),
        };
        Ok(Sources { series: vec![law], ..sources })
    }
}

impl Model {
    /// The sum of the asymptotes of its series at a lag above zero, if it has any series.
    pub(crate) fn covariance_asymptote(&self, seconds: f64) -> Option<f64> {
        let of_series = |component: &Component| match component {
            Component::OnOffSeries(series) => Some(series.covariance_asymptote(seconds)),
            _ => None,
        };
        let sum = self.components().iter().filter_map(of_series).reduce(|sum, one| sum + one);
        sum.filter(|sum| sum.is_finite())
    }
}

fn peak(rate: f64, slot: f64) -> Result<f64> {
    per_slot("peak_rate", rate * slot, LARGEST_AMOUNT.recip()..=1e15)
}

/// Refuses a number of sources that is not whole, or is out of range.
pub(crate) fn count(name: &str, value: f64) -> Result<u32> {
    if value.fract() != 0.0 || !(1.0..=MOST_SOURCES).contains(&value) {
        refuse!(
            OutOfRange { value: value, low: 1, high: MOST_SOURCES },
            "{name} is {value}; on/off sources come in whole numbers, from 1 to {MOST_SOURCES}"
        );
    }
    Ok(value as u32)
}

fn is_one(copies: &u32) -> bool {
    *copies == 1
}
