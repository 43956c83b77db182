//! The packets of a capture as they meet its queues: each direction apart, and as on the wire.

use std::sync::Arc;

use crate::error::{Cause, Result};
use crate::read::slots::assemble::Gathered;
use crate::read::{Facts, Labelling, ReadAs, ReadOptions};
use crate::trace::headers::{Headers, Record, Selection};
use crate::trace::rows::{Row, Rows};
use crate::trace::{Label, Trace};
use crate::units::Unit;
use crate::warning::{Warning, WarningCode};

/// Some packets of a capture, by their sides.
pub(super) struct Share {
    pub sides: [Rows; 2],
    /// Their class and its name, unless they are all that the filters kept.
    pub class: Option<(Label, String)>,
}

impl Headers {
    /// The capture's trace, with the queues that its packets meet.
    pub(in crate::read) fn apply_to(
        self: Arc<Self>,
        whole: Trace,
        options: &ReadOptions,
    ) -> Result<Trace> {
        let whole = whole.of_packets(Selection { headers: self.clone(), side: None, class: None });
        // Each class gets queues of its own.
        if let Some(Labelling::Classes(_)) = options.labelling {
            return Ok(whole);
        }
        let queues = if self.has_two_sides || self.merged_above.is_some() {
            let apart = || {
                let sides = self.deal(&whole, 1, |_| Some(0))?.remove(0);
                self.queues(&whole, Share { sides, class: None }, options)
            };
            // Nearly every question asks next whether it adapts, and both passes take as long.
            rayon::join(apart, || whole.adapts()).0?
        } else {
            vec![whole.clone().into_queue(None, &whole, &self.warnings)]
        };
        Ok(whole.with_queues(queues))
    }

    /// Deals the packets out into so many shares, each of which lasts as long as the whole.
    pub(super) fn deal(
        &self,
        whole: &Trace,
        count: usize,
        share_of: impl Fn(&Record) -> Option<usize>,
    ) -> Result<Vec<[Rows; 2]>> {
        let mut shares: Vec<[Rows; 2]> = (0..count).map(|_| Default::default()).collect();
        let span = whole.required_arrivals().span();
        for rows in shares.iter_mut().flatten() {
            rows.stand_for(span);
        }
        self.each_on_wire(|time, length, record| {
            let is_stray = !(span.earliest..=span.latest).contains(&time);
            let Some(share) = share_of(record).filter(|_| !is_stray) else { return Ok(()) };
            let rows = &mut shares[share][usize::from(self.side_of(record))];
            rows.push(Row::new(time, f64::from(length) * self.factor))
        })?;
        Ok(shares)
    }

    /// A trace for each direction that has packets.
    pub(super) fn queues(
        self: &Arc<Self>,
        whole: &Trace,
        share: Share,
        options: &ReadOptions,
    ) -> Result<Vec<Trace>> {
        let Share { sides, class } = share;
        let all: u64 = sides.iter().map(|rows| rows.count).sum();
        let has_both = sides.iter().all(|rows| rows.count > 0);
        let of_all = match &class {
            Some((_, name)) => format!("{all} of {} packets have {name}", whole.origin().events),
            None => whole.origin().selection.clone().unwrap_or_default(),
        };
        let mut queues = Vec::new();
        for (side, rows) in (0..).zip(sides).filter(|(_, rows)| rows.count > 0) {
            let names = self.names.as_ref().filter(|_| has_both);
            let direction = names.map(|names| names[usize::from(side)].clone());
            let selection = match &direction {
                Some(name) => format!("{of_all}; {} go {name}", rows.count),
                None => of_all.clone(),
            };
            let trace = match part_of(whole, rows, selection, options) {
                // This direction is silent in the stretch that was asked for.
                Err(error) if error.cause() == Cause::Empty && has_both => continue,
                trace => trace?,
            };
            let class = class.as_ref().map(|(label, _)| *label);
            let own = Selection { headers: self.clone(), side: Some(side), class };
            queues.push(trace.of_packets(own).into_queue(direction, whole, &self.warnings));
        }
        Ok(queues)
    }
}

fn part_of(whole: &Trace, rows: Rows, selection: String, options: &ReadOptions) -> Result<Trace> {
    let facts = Facts {
        meaning: Some(ReadAs::Events),
        unit: Some(if options.count { Unit::bytes() } else { whole.unit().clone() }),
        row_name: Some("packets"),
        selection: Some(selection),
        ..Facts::new(if whole.origin().format == "pcap" { "pcap" } else { "pcapng" })
    };
    // The flaws of the file hold for every part. Those of the slots are found anew.
    let is_of_file = |it: &&Warning| it.code != WarningCode::Gaps && !it.is_about_speed();
    let warnings = whole.warnings().iter().filter(is_of_file).cloned().collect();
    let holes = whole.required_arrivals().holes();
    Gathered { rows, facts, holes, warnings }.into_trace(options)
}
