//! All the series of a file, kept until its end shows which of them are of one port.

use std::collections::HashMap;
use std::mem::take;

use super::labelled::Labelled;
use crate::error::{Result, refuse};
use crate::read::port::{self, Point};
use crate::read::{Facts, Labels, Sink};
use crate::trace::rows::{Row, Rows};

/// The most bytes in the names of all series, which are held in memory.
const MOST_NAME_BYTES: usize = 256 << 20;

/// Every series of a file, in the order in which they first came.
#[derive(Default)]
pub(super) struct Kept {
    pub series: Vec<Labelled>,
    by_name: HashMap<String, usize>,
    name_bytes: usize,
    /// The points of all pages, most of them in a temporary file.
    points: Rows,
    /// The series of each page, and the number of its points.
    pages: Vec<(usize, usize)>,
}

impl Kept {
    /// Takes a page of a series. A long stretch is fetched in several answers.
    pub fn add(&mut self, series: Labelled, points: &Rows) -> Result<()> {
        let name = series.name();
        let length = name.len();
        let index = *self.by_name.entry(name).or_insert(self.series.len());
        if let Some(known) = self.series.get_mut(index) {
            *known = series;
        } else {
            self.series.push(series);
            self.name_bytes += length;
        }
        if self.name_bytes > MOST_NAME_BYTES {
            refuse!(
                TooLarge { limit: MOST_NAME_BYTES },
                "the labels of the series take more than {MOST_NAME_BYTES} bytes; ask for fewer"
            );
        }
        self.pages.push((index, points.count as usize));
        points.try_each(|row| self.points.push(row))
    }

    /// The indices of the series of each port, the newest first.
    pub fn ports(&self) -> Result<Vec<Vec<usize>>> {
        let labels: Vec<Labels> = self.series.iter().map(|it| it.labels.clone()).collect();
        let mut namesakes = port::namesakes(&labels);
        namesakes.retain(|set| set.len() > 1);
        let points = self.points_of(&namesakes)?;
        Ok(port::ports(&labels, |index| points[index].clone()))
    }

    /// These ports, each with its points in memory.
    pub fn load(&self, ports: &[Vec<usize>]) -> Result<Vec<KeptPort>> {
        let mut points = self.points_of(ports)?;
        let load = |series: &Vec<usize>| KeptPort {
            newest: self.series[series[0]].clone(),
            series: series.iter().map(|&index| take(&mut points[index])).collect(),
        };
        Ok(ports.iter().map(load).collect())
    }

    /// The points of each series, or none for one that is in none of these sets.
    fn points_of(&self, sets: &[Vec<usize>]) -> Result<Vec<Vec<Point>>> {
        let mut points = vec![Vec::new(); self.series.len()];
        if sets.is_empty() {
            return Ok(points);
        }
        let mut is_wanted = vec![false; self.series.len()];
        for &index in sets.iter().flatten() {
            is_wanted[index] = true;
        }
        let mut owners =
            self.pages.iter().flat_map(|&(index, count)| std::iter::repeat_n(index, count));
        self.points.each(|row| {
            if let Some(index) = owners.next().filter(|&index| is_wanted[index]) {
                points[index].push((row.time, row.value));
            }
        })?;
        Ok(points)
    }
}

/// The series of one port. Unlike `Rows`, it holds no file open, however many ports there are.
pub(super) struct KeptPort {
    pub newest: Labelled,
    series: Vec<Vec<Point>>,
}

impl KeptPort {
    /// Hands its whole history to a sink.
    pub fn read(&self, format: &'static str, sink: &mut Sink) -> Result<Facts> {
        let mut facts = self.newest.describe(format, sink.options)?;
        let factor = facts.factor.unwrap_or(1.0);
        let mut push = |&(time, value): &Point| sink.rows.push(Row::new(time, value * factor));
        if let [only] = &self.series[..] {
            only.iter().try_for_each(push)?;
        } else if let Some(history) = port::whole_history(self.series.iter().cloned()) {
            let (points, seams) = history.into_parts();
            points.iter().try_for_each(&mut push)?;
            facts.seams = seams;
        }
        Ok(facts)
    }
}
