//! The choice between the slotted queue and an exponential server.

use std::borrow::Cow;

use super::Method;
use crate::error::{Result, Setting, Text, refuse, text, words};
use crate::model::on_off::Sources;
use crate::model::{Model, Part, Traffic};

words! {
    /// How the queue is served.
    ///
    /// ```
    /// use burstline::{Method, Model, OnOff, OverflowOptions, Service, Source, Unit, overflow};
    ///
    /// let model = Model::new(1.0, Unit::new("jobs"), vec![OnOff::new(2.0, 0.21, 0.09)?.into()])?;
    /// let mut options = OverflowOptions::default();
    /// options.capacity = 1.0;
    /// options.buffers = vec![0.0];
    /// options.service = Service::Exponential;
    /// options.methods = vec![Method::Exact];
    /// let busy = overflow(&Source::Model(model), &options)?.results[0].probability;
    /// assert!((busy - 0.6).abs() < 1e-12);
    /// # Ok::<(), burstline::Error>(())
    /// ```
    #[derive(Default)]
    Service for Setting::Service, "service" {
        /// The same amount is served in every slot.
        #[default]
        Slotted = "slotted",
        /// The jobs of on/off sources are served one by one in continuous time, each for an exponential
        /// time. The capacity is the rate of service, and the buffer counts all jobs in the system.
        Exponential = "exponential",
    }
}

impl Service {
    /// A model's traffic, on its way to this queue.
    pub(crate) fn traffic(self, model: &Model) -> Result<Cow<'_, Traffic>> {
        let traffic = model.traffic();
        match (self, &traffic.parts[..]) {
            (Self::Slotted, _) => Ok(Cow::Borrowed(traffic)),
            (Self::Exponential, [Part::OnOff(sources)]) if traffic.constant == 0.0 => {
                let served = Sources { exponential_server: true, ..sources.clone() };
                Ok(Cow::Owned(Traffic { parts: vec![Part::OnOff(served)], ..traffic.clone() }))
            }
            _ => refuse!(
                NotApplicable,
                "{} serves whole jobs, so every component must be onoff or onoff-series; leave \
                 it out to use the slotted queue",
                Setting::Service.set_to(self)
            ),
        }
    }
}

impl Method {
    fn needs_exponential_server(self) -> bool {
        matches!(self, Self::Exact | Self::MultiServer | Self::PolynomialTail)
    }

    /// Whether the method knows the queue that this traffic is on its way to.
    pub(super) fn knows_queue(self, traffic: &Traffic) -> bool {
        traffic.at_exponential_server().is_none()
            || self.needs_exponential_server()
            || matches!(self, Self::Simulate | Self::MonteCarlo)
    }

    /// What a method of the exponential server needs, to follow the news that it does not apply.
    pub(super) fn needs(self) -> Text {
        let server = Setting::Service.set_to(Service::Exponential);
        match self {
            Self::Exact => text!(
                " (it gives the overflow at {}, for up to 8 unlike on/off sources or 255 like ones)",
                server
            ),
            Self::MultiServer => text!(" (it gives the overflow of on/off sources at {})", server),
            Self::PolynomialTail => {
                text!(" (it gives the overflow of an onoff-series at {})", server)
            }
            _ => Text::default(),
        }
    }
}
