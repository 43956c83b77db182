//! All the series of a file, kept so that each can be read later as a link of its own.

use std::collections::HashMap;

use super::{Choice, Series, conclude};
use crate::error::Result;
use crate::read::Sink;
use crate::read::each::Part;
use crate::trace::clock::Nanos;
use crate::trace::rows::Row;

/// Every series of a file, in the order in which they first came.
#[derive(Default)]
pub(super) struct Kept {
    pub series: Vec<KeptSeries>,
    by_name: HashMap<String, usize>,
}

/// All the pages of one series.
#[derive(Default)]
pub(super) struct KeptSeries {
    labels: Vec<(String, String)>,
    /// Unlike `Rows`, these hold no file open, however many series there are.
    points: Vec<(Nanos, f64)>,
    status: Option<String>,
}

impl Kept {
    pub fn add(&mut self, name: String, page: Series) -> Result<()> {
        let index = *self.by_name.entry(name).or_insert_with(|| {
            self.series.push(KeptSeries::default());
            self.series.len() - 1
        });
        let series = &mut self.series[index];
        series.labels = page.labels;
        series.status = page.status;
        series.points.reserve(page.points.count as usize);
        page.points.each(|row| series.points.push((row.time, row.value)))
    }
}

impl KeptSeries {
    fn without_points(&self) -> Series {
        Series { labels: self.labels.clone(), status: self.status.clone(), ..Series::default() }
    }

    pub fn offer_to(&self, choice: &mut Choice) -> Result<()> {
        let mut series = self.without_points();
        self.points
            .iter()
            .try_for_each(|&(time, value)| series.points.push(Row::new(time, value)))?;
        choice.offer(series)
    }

    pub fn into_part(self, format: &'static str, caveat: Option<String>) -> Part {
        let series = self.without_points();
        let name = series.label("Label").map_or_else(|| series.name(), str::to_owned);
        let replay = Box::new(move |sink: &mut Sink| {
            let mut choice = Choice { caveat: caveat.clone(), ..Choice::new(sink, format) };
            self.offer_to(&mut choice)?;
            conclude(choice)
        });
        Part { name, column: series.name(), labels: series.labels, replay }
    }
}
