//! Traffic models: sums of independent components.
//!
//! A [`Model`] speaks in seconds, as its file does. The mathematics sees it as [`Traffic`], which
//! speaks in slots.

pub(crate) mod bursts;
mod changes;
mod component;
mod copies;
mod file;
pub(crate) mod gaussian;
mod generate;
mod last_sampler;
pub(crate) mod on_off;
pub(crate) mod overlap;
pub(crate) mod pulses;
pub(crate) mod saddlepoint;
pub(crate) mod sample;
mod traffic;

use serde::Serialize;

pub use self::component::{Component, Constant, Ppbp};
pub use self::gaussian::{Farima, Fgn};
pub use self::generate::{GenerateOptions, Generated, Packets, generate, generate_in_memory};
use self::last_sampler::LastSampler;
pub use self::on_off::component::{OnOff, OnOffSeries};
pub use self::pulses::component::Pulses;
pub(crate) use self::traffic::{Cumulant, Part, Process, Traffic};
use crate::error::{Result, refuse, require_between};
use crate::units::Unit;

/// Far more than any fit makes, and few enough that a wrong file cannot exhaust the memory.
const MOST_COMPONENTS: usize = 10_000;

/// Traffic as a sum of independent components.
///
/// ```
/// use burstline::{Model, Ppbp, Unit};
///
/// let bursts = Ppbp::new(10.0, 500.0, 1.0, 1.5)?;
/// let model = Model::new(0.1, Unit::bytes(), vec![bursts.into()])?;
/// assert!((model.mean_rate() - 15_000.0).abs() < 1e-9);
/// assert_eq!(model.hurst(), Some(0.75));
/// assert_eq!(Model::from_json(&model.to_json())?, model);
/// # Ok::<(), burstline::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Model {
    format: u64,
    slot: f64,
    unit: Unit,
    components: Vec<Component>,
    #[serde(skip)]
    traffic: Traffic,
    #[serde(skip)]
    last_sampler: LastSampler,
}

impl Model {
    /// The sum of `components`, queued in slots of `slot` seconds.
    ///
    /// ```
    /// use burstline::{Constant, Fgn, Model, Unit};
    ///
    /// let parts = vec![Constant::new(1e6).into(), Fgn::new(0.8, 1e6)?.into()];
    /// assert_eq!(Model::new(0.01, Unit::bytes(), parts)?.hurst(), Some(0.8));
    /// # Ok::<(), burstline::Error>(())
    /// ```
    pub fn new(slot: f64, unit: Unit, components: Vec<Component>) -> Result<Self> {
        require_between("slot", slot, 1e-30, 1e30)?;
        if !(1..=MOST_COMPONENTS).contains(&components.len()) {
            let count = components.len();
            refuse!(BadModel, "the model has {count} components; give from 1 to {MOST_COMPONENTS}");
        }
        let mut traffic = Traffic::empty(slot);
        for (index, component) in components.iter().enumerate() {
            component.add_to(&mut traffic).map_err(|error| error.in_component(index))?;
        }
        Ok(Self {
            format: file::format_for(&components),
            slot,
            unit,
            components,
            traffic,
            last_sampler: LastSampler::default(),
        })
    }

    /// The length of a slot, in seconds.
    ///
    /// ```
    /// # use burstline::*;
    /// # let bursts = Ppbp::new(10.0, 500.0, 1.0, 1.5)?;
    /// # let model = Model::new(0.1, Unit::bytes(), vec![bursts.into()])?;
    /// assert_eq!(model.slot(), 0.1);
    /// # Ok::<(), Error>(())
    /// ```
    pub fn slot(&self) -> f64 {
        self.slot
    }

    /// What the amounts count.
    ///
    /// ```
    /// # use burstline::*;
    /// # let bursts = Ppbp::new(10.0, 500.0, 1.0, 1.5)?;
    /// # let model = Model::new(0.1, Unit::bytes(), vec![bursts.into()])?;
    /// assert_eq!(model.unit(), &Unit::bytes());
    /// # Ok::<(), Error>(())
    /// ```
    pub fn unit(&self) -> &Unit {
        &self.unit
    }

    /// The components.
    ///
    /// ```
    /// # use burstline::*;
    /// # let bursts = Ppbp::new(10.0, 500.0, 1.0, 1.5)?;
    /// # let model = Model::new(0.1, Unit::bytes(), vec![bursts.into()])?;
    /// assert!(matches!(model.components(), [Component::Ppbp(_)]));
    /// # Ok::<(), Error>(())
    /// ```
    pub fn components(&self) -> &[Component] {
        &self.components
    }

    /// The mean amount per second.
    ///
    /// ```
    /// # use burstline::*;
    /// # let bursts = Ppbp::new(10.0, 500.0, 1.0, 1.5)?;
    /// # let model = Model::new(0.1, Unit::bytes(), vec![bursts.into()])?;
    /// assert_eq!(model.mean_rate().round(), 15_000.0);
    /// # Ok::<(), Error>(())
    /// ```
    pub fn mean_rate(&self) -> f64 {
        self.traffic.mean() / self.slot
    }

    /// The variance of the amount in a window of so many seconds.
    ///
    /// ```
    /// # use burstline::*;
    /// # let bursts = Ppbp::new(10.0, 500.0, 1.0, 1.5)?;
    /// # let model = Model::new(0.1, Unit::bytes(), vec![bursts.into()])?;
    /// // With long memory, the variance grows faster than the window.
    /// assert!(model.variance(100.0) > 10.0 * model.variance(10.0));
    /// # Ok::<(), Error>(())
    /// ```
    pub fn variance(&self, seconds: f64) -> f64 {
        self.traffic.variance(seconds.abs() / self.slot)
    }

    /// The covariance of the rate at a lag of so many seconds.
    ///
    /// ```
    /// # use burstline::*;
    /// # let bursts = Ppbp::new(10.0, 500.0, 1.0, 1.5)?;
    /// # let model = Model::new(0.1, Unit::bytes(), vec![bursts.into()])?;
    /// assert!(model.covariance(100.0) < model.covariance(1.0));
    /// # Ok::<(), Error>(())
    /// ```
    pub fn covariance(&self, seconds: f64) -> f64 {
        let lag = seconds.abs() / self.slot;
        self.traffic.sum(|part| part.covariance(lag)) / (self.slot * self.slot)
    }

    /// The Hurst parameter, which is the largest of the components', or `None` for a constant.
    ///
    /// ```
    /// # use burstline::*;
    /// # let bursts = Ppbp::new(10.0, 500.0, 1.0, 1.5)?;
    /// # let model = Model::new(0.1, Unit::bytes(), vec![bursts.into()])?;
    /// assert_eq!(model.hurst(), Some(0.75));
    /// # Ok::<(), Error>(())
    /// ```
    pub fn hurst(&self) -> Option<f64> {
        self.traffic.parts.iter().map(|part| part.hurst()).reduce(f64::max)
    }

    pub(crate) fn traffic(&self) -> &Traffic {
        &self.traffic
    }
}
