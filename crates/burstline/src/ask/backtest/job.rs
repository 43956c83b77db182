//! The past orders of a link whose unit is not yet known, alone or as one of many.

use serde::{Deserialize, Serialize};

use super::{BacktestRequest, OrderBacktest, OrderBacktestOptions};
use crate::advice::USUAL_AHEAD;
use crate::ask::request::{Figures, Files};
use crate::batch::{Inventory, LinkJob};
use crate::cluster::FOR_ORDERS;
use crate::error::{Result, Setting, refuse};
use crate::read::ReadOptions;
use crate::study::Study;
use crate::trace::LinkId;

#[derive(Serialize, Deserialize)]
pub(crate) struct OrderJob {
    options: OrderBacktestOptions,
    figures: Figures,
}

impl OrderJob {
    /// Refuses what no link could be tried with, before any is read.
    pub(super) fn new(request: &BacktestRequest) -> Result<Self> {
        if request.gives_folds() {
            refuse!(
                BadOption,
                "past orders are tried every four weeks; leave out {}, and choose the history with \
                 {} or {}",
                Setting::Folds,
                Setting::From,
                Setting::To
            );
        }
        let size = request.options.size.clone();
        let ahead = request.ahead.unwrap_or(USUAL_AHEAD);
        OrderBacktestOptions { size: request.figures.outline(&size), ahead }.check()?;
        Ok(Self { options: OrderBacktestOptions { size, ahead }, figures: request.figures.clone() })
    }

    pub(super) fn reading(&self, files: &Files) -> ReadOptions {
        let history = Some(self.options.history());
        ReadOptions { history, ..files.reading_for(self.options.size.delay) }
    }

    pub(super) fn try_orders(&self, study: &Study) -> Result<OrderBacktest> {
        let size = self.figures.applied_to(&self.options.size, study.source.unit())?;
        study.backtest_orders(&OrderBacktestOptions { size, ahead: self.options.ahead })
    }
}

impl LinkJob for OrderJob {
    type Found = OrderBacktest;

    const KIND: u8 = FOR_ORDERS;
    const DOING: &str = "trying past orders";

    fn run(&self, _: &LinkId, _: &Inventory, study: &Study) -> Result<OrderBacktest> {
        self.try_orders(study)
    }
}
