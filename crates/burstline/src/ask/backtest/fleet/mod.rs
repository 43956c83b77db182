//! The past orders of many links.

mod document;

use serde::{Serialize, Serializer};
use serde_json::json;

use super::orders::Score;
use super::{BacktestRequest, OrderBacktest, OrderJob, OrderTotals};
use crate::batch::{
    Batch, Inventory, LinkDetails, Outcome, RowStore, Survey, by_rows, each_link, serialize_row,
};
use crate::error::Result;
use crate::warning::Warning;

/// What [`backtest_each`] found. Its JSON has `rows`, `totals`, `failed` and `warnings`.
#[derive(Clone)]
#[non_exhaustive]
pub struct FleetBacktest {
    rows: RowStore<OrderBacktest>,
    /// The record of the trials of all the links together, or `None` if every link failed.
    pub totals: Option<OrderTotals>,
    /// What a server was found to have, if it was asked for its ports.
    pub survey: Option<Survey>,
    /// The number of links on which no order could be tried.
    pub failed: usize,
    /// One warning for each code, in the words of the first link that raised it.
    pub warnings: Vec<Warning>,
}

/// One link of many.
///
/// Its JSON has `name`, `error` and the fields of an [`OrderBacktest`]. For a link that failed,
/// `error` is the message, and `failure` is the whole [`Error`](crate::Error).
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct FleetBacktestRow {
    /// The name of the input, of the link in it, or both.
    pub name: String,
    /// What else is known of the link.
    pub details: LinkDetails,
    /// What [`backtest_orders`](crate::backtest_orders) gives for this link alone, or why it gives
    /// nothing.
    pub backtest: Result<OrderBacktest>,
}

/// Tries past orders on each input as a link of its own, and on each series of an input that holds
/// several. A folder stands for its files, and a server is asked once for all its series.
///
/// A link with too little history is a row with its error, and does not stop the others. The whole
/// fails only if the question is wrong, or if the only input is a server that fails.
///
/// ```
/// use burstline::{BacktestRequest, Input, backtest_each};
///
/// let days = (0..210).map(|day| format!("{},500,{}\n", day * 86_400, 600 + day));
/// let polls = format!("time,steady (bit/s),rising (bit/s)\n{}", days.collect::<String>());
/// let mut request = BacktestRequest::default();
/// request.files.inputs = vec![Input::bytes("polls", polls)];
/// request.ahead = Some(13.0 * 604_800.0);
/// let totals = backtest_each(&request)?.totals.unwrap();
/// assert_eq!((totals.trials, totals.rule_share_held), (6, 1.0));
/// # Ok::<(), burstline::Error>(())
/// ```
pub fn backtest_each(request: &BacktestRequest) -> Result<FleetBacktest> {
    let job = OrderJob::new(request)?;
    let effort = &request.options.size.effort;
    let reading = job.reading(&request.files);
    let inventory = Inventory::read(request.capacities.as_ref(), reading.decimal)?;
    let Batch { rows, survey } =
        each_link(&request.files.inputs, &reading, &inventory, effort, &job)?;
    let mut score = Score::default();
    let named = rows.iter().map(|(link, found)| (link.name, found));
    let Outcome { failed, warnings } = Outcome::of(named, |found| {
        score.add(&found.folds);
        found.warnings
    });
    Ok(FleetBacktest { rows, totals: score.totals(), survey, failed, warnings })
}

impl FleetBacktest {
    /// A row for each link, in the order of the inputs. Many rows wait in a temporary file.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = FleetBacktestRow> + use<> {
        self.rows.iter().map(|(link, backtest)| FleetBacktestRow {
            details: LinkDetails::of(&link),
            name: link.name,
            backtest,
        })
    }
}

by_rows!(FleetBacktest, totals: Option<OrderTotals>, survey: Option<Survey>);

impl Serialize for FleetBacktestRow {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        let blanks = || json!({ "totals": null, "folds": [] });
        serialize_row(&self.name, &self.details, &self.backtest, blanks, serializer)
    }
}
