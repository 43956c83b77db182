//! One capture, read once, as a trace for each class of its packets.

use std::collections::{HashMap, HashSet};

use foldhash::fast::RandomState;
use rayon::prelude::*;

use super::queues::Share;
use crate::error::{Result, Setting, refuse};
use crate::read::options::dscp_name;
use crate::read::{By, ReadOptions};
use crate::trace::headers::Record;
use crate::trace::{Arrivals, Label, Trace};

/// Every VLAN, and the packets with none. Each class is sized, so more would take hours.
const MOST_CLASSES: usize = 4097;
/// One pass over the packets sorts out so many classes. Each may hold a megabyte and a file.
const CLASSES_AT_ONCE: usize = 32;

impl Trace {
    /// Does some `work` on the name and the trace of each class. It hands the results to `keep` in
    /// rising order, and then that of the packets that have no class, with the share that is done.
    ///
    /// The trace must have been read with the labels of `by`. `options` are those of each class.
    pub(crate) fn each_class<T: Send>(
        &self,
        by: By,
        options: &ReadOptions,
        work: impl Fn(String, Result<Self>) -> T + Sync,
        mut keep: impl FnMut(T, f64),
    ) -> Result<()> {
        let Some(selection) = self.arrivals().and_then(Arrivals::selection) else {
            refuse!(
                WrongSource,
                "{} needs a capture, and this is {}; give a pcap or pcapng file, or leave it out",
                Setting::By,
                self.origin().format
            );
        };
        let headers = &selection.headers;
        let classes = classes_of(self.required_arrivals(), by)?;
        let mut done = 0;
        for batch in classes.chunks(CLASSES_AT_ONCE) {
            let places: HashMap<&[u8], usize, RandomState> =
                batch.iter().map(Label::bytes).zip(0..).collect();
            let place_of = |record: &Record| places.get(record.class).copied();
            let for_class = |(class, sides): (&Label, _)| {
                let name = name(by, class);
                let share = Share { sides, class: Some((*class, name.clone())) };
                // The class has packets in the stretch that was asked for, so it has a queue.
                let queues = headers.queues(self, share, options);
                work(name, queues.map(|queues| queues[0].clone().with_queues(queues)))
            };
            let shares = headers.deal(self, batch.len(), place_of)?;
            for found in batch.par_iter().zip(shares).map(for_class).collect::<Vec<T>>() {
                done += 1;
                keep(found, f64::from(done) / classes.len() as f64);
            }
        }
        Ok(())
    }
}

/// The labels that occur, in rising order, with the empty one last.
fn classes_of(arrivals: &Arrivals, by: By) -> Result<Vec<Label>> {
    let mut found = HashSet::<Label, RandomState>::default();
    arrivals.each_recorded(|_, _, record| {
        if found.len() <= MOST_CLASSES {
            found.insert(Label::new(record.class));
        }
    })?;
    if found.len() > MOST_CLASSES {
        refuse!(
            TooLarge { limit: MOST_CLASSES },
            "{} would give more than {MOST_CLASSES} rows; keep fewer packets with {}, {} or {}",
            Setting::By.set_to(by),
            Setting::Src,
            Setting::Dst,
            Setting::Port
        );
    }
    let mut classes = Vec::from_iter(found);
    classes.sort_by_key(|class| rank(by, class));
    Ok(classes)
}

/// Classes are listed in this order, which puts IPv4 before IPv6.
fn rank(by: By, class: &Label) -> (bool, usize, Label) {
    let length = class.bytes().len();
    (length == 0, if by == By::Interface { 0 } else { length }, *class)
}

/// A class in words, such as `dscp 46 (EF)` or `src 192.0.2.1`.
fn name(by: By, class: &Label) -> String {
    let number = |bytes: &[u8]| bytes.iter().fold(0, |all, &byte| all << 8 | u32::from(byte));
    let (value, alias) = match (by, class.bytes()) {
        (_, []) => return format!("no {by}"),
        (By::Src | By::Dst, _) => (class.address().unwrap_or_default(), None),
        (By::Dscp, &[dscp]) => (dscp.to_string(), dscp_name(dscp)),
        (By::Interface, [a, b, c, d, name @ ..]) => (
            number(&[*a, *b, *c, *d]).to_string(),
            (!name.is_empty()).then(|| String::from_utf8_lossy(name).into_owned()),
        ),
        (_, bytes) => (number(bytes).to_string(), None),
    };
    format!("{by} {value}{}", alias.map(|alias| format!(" ({alias})")).unwrap_or_default())
}
