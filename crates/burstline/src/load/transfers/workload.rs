//! The transfers and the other packets of one stretch of a capture, or of several copies of it.

use std::ops::Range;

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::trace::transfers::{Demand, Sender, Transfer};

/// The multiples of this share fall evenly, so they choose any part of the senders fairly.
const GOLDEN_SHARE: f64 = 0.618_033_988_749_895;

/// Some transfers of one sender, in their order.
pub(super) struct Run<'a> {
    pub sender: &'a Sender,
    pub transfers: &'a [Transfer],
    /// What is added to their times.
    pub shift: f64,
    /// The place of the first among all the workload's transfers.
    pub place: usize,
}

/// Times are in seconds since its start.
pub(super) struct Workload<'a> {
    /// In the order of their starts.
    pub runs: Vec<Run<'a>>,
    pub fixed: Vec<(f64, f32)>,
    pub duration: f64,
    /// The bytes that are added to each packet.
    pub extra: f64,
}

impl Run<'_> {
    pub fn start(&self) -> f64 {
        self.transfers[0].asked + self.shift
    }

    pub fn packets(&self) -> u64 {
        let segment = u64::from(self.sender.segment);
        self.transfers.iter().map(|transfer| transfer.size.div_ceil(segment)).sum()
    }
}

impl<'a> Workload<'a> {
    /// So many copies of what was asked for `during` this time. Each is turned round in time by its
    /// own amount, so that they stand for other users, and is cut off after `duration`.
    pub fn new(
        demand: &'a Demand,
        during: Range<f64>,
        copies: f64,
        duration: f64,
        extra: f64,
    ) -> Self {
        let mut workload = Self { runs: Vec::new(), fixed: Vec::new(), duration, extra };
        let length = during.end - during.start;
        let mut random = Xoshiro256PlusPlus::seed_from_u64(0);
        for copy in 0..copies.ceil() as u32 {
            let share = (copies - f64::from(copy)).min(1.0);
            // Even turns would fill each other's lulls, which independent users do not.
            let turn = if copy == 0 { 0.0 } else { random.random() };
            let from = during.start + turn * length;
            let to = (from + duration).min(during.end);
            workload.add(demand, from..to, -from, share);
            let rest = duration - (to - from);
            if copy > 0 && rest > 0.0 {
                workload.add(
                    demand,
                    during.start..during.start + rest,
                    to - from - during.start,
                    share,
                );
            }
        }
        workload.runs.sort_by(|a, b| a.start().total_cmp(&b.start()));
        workload.fixed.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut place = 0;
        for run in &mut workload.runs {
            run.place = place;
            place += run.transfers.len();
        }
        workload
    }

    /// Adds this share of what was asked for `during` some time.
    fn add(&mut self, demand: &'a Demand, during: Range<f64>, shift: f64, share: f64) {
        let is_chosen = |index: usize| (index as f64 * GOLDEN_SHARE).fract() < share;
        for (_, sender) in demand.senders.iter().enumerate().filter(|it| is_chosen(it.0)) {
            let all =
                &demand.transfers[sender.transfers.start as usize..sender.transfers.end as usize];
            // A request may seem to lie a little before the capture.
            let place = |time: f64| all.partition_point(|transfer| transfer.asked.max(0.0) < time);
            let first = place(during.start);
            let transfers = &all[first..place(during.end).max(first)];
            if !transfers.is_empty() {
                self.runs.push(Run { sender, transfers, shift, place: 0 });
            }
        }
        let place = |time: f64| demand.fixed.partition_point(|packet| packet.0 < time);
        let packets = demand.fixed[place(during.start)..place(during.end)].iter().enumerate();
        let moved = |(_, &(time, length)): (usize, &(f64, u32))| (time + shift, length as f32);
        self.fixed.extend(packets.filter(|it| is_chosen(it.0)).map(moved));
    }

    /// The same with only the packets that do not adapt.
    pub fn without_transfers(&self) -> Self {
        Self { runs: Vec::new(), fixed: self.fixed.clone(), ..*self }
    }

    /// In the order of their places.
    pub fn transfers(&self) -> impl Iterator<Item = &'a Transfer> {
        self.runs.iter().flat_map(|run| run.transfers)
    }

    pub fn packets(&self) -> u64 {
        self.runs.iter().map(Run::packets).sum::<u64>() + self.fixed.len() as u64
    }

    /// The bytes that must cross the link, with nothing sent twice: all, and those of BBR.
    pub fn bytes(&self) -> (f64, f64) {
        let of_run = |run: &Run| {
            let payload: u64 = run.transfers.iter().map(|transfer| transfer.size).sum();
            payload as f64 + run.packets() as f64 * (f64::from(run.sender.framing) + self.extra)
        };
        let fixed: f64 = self.fixed.iter().map(|packet| f64::from(packet.1) + self.extra).sum();
        let of_bbr = self.runs.iter().filter(|run| run.sender.is_bbr).map(of_run).sum();
        (fixed + self.runs.iter().map(of_run).sum::<f64>(), of_bbr)
    }
}
