//! A model, as one method sees it.

use super::{Failing, Load};
use crate::effort::Effort;
use crate::error::Result;
use crate::formula::Question;
use crate::method::{Estimator, Method, Search, Service};
use crate::model::Model;
use crate::queue::{Aim, LinkSize, Measure, Need};

#[derive(Clone, Copy)]
pub(crate) struct ModelLoad<'a> {
    pub model: &'a Model,
    pub service: Service,
    pub method: Method,
    /// The slots after an empty start, or `None` for the steady state.
    pub horizon: Option<f64>,
    pub effort: &'a Effort,
}

impl ModelLoad<'_> {
    fn estimator(&self) -> Estimator<'_> {
        Estimator { model: self.model, service: self.service, method: self.method }
    }
}

impl Load for ModelLoad<'_> {
    fn failure(&self, measure: Measure, link: LinkSize) -> Result<Failing> {
        let traffic = &*self.service.traffic(self.model)?;
        let question = Question { traffic, link, measure, horizon: self.horizon };
        let estimate = self.estimator().estimate(&question, self.effort)?;
        Ok(Failing { share: estimate.ln_probability.exp(), estimate })
    }

    fn least(&self, aim: Aim) -> Result<Need> {
        let Aim { measure, unknown, target } = aim;
        let traffic = &*self.service.traffic(self.model)?;
        self.method.check(traffic, measure)?;
        let estimator = self.estimator();
        let search = Search { estimator, traffic, unknown, measure, horizon: self.horizon, target };
        search.solve(self.effort)
    }
}
