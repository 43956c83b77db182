//! One capture, read once, as a trace for each class of its packets.

use std::collections::BTreeSet;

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
    /// Shows the name and the trace of each class to `visit`, in rising order, and then those of
    /// the packets that have no class. `visit` is also told what share of the classes came before.
    ///
    /// The trace must have been read with the labels of `by`. `options` are those of each class.
    pub(crate) fn each_class(
        &self,
        by: By,
        options: &ReadOptions,
        mut visit: impl FnMut(String, Result<Self>, f64),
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
            let place_of = |record: &Record| {
                let wanted = rank(by, &Label::new(record.class));
                batch.binary_search_by_key(&wanted, |class| rank(by, class)).ok()
            };
            for (class, sides) in batch.iter().zip(headers.deal(self, batch.len(), place_of)?) {
                let name = name(by, class);
                let share = Share { sides, class: Some((*class, name.clone())) };
                // The class has packets in the stretch that was asked for, so it has a queue.
                let queues = headers.queues(self, share, options);
                let trace = queues.map(|queues| queues[0].clone().with_queues(queues));
                visit(name, trace, f64::from(done) / classes.len() as f64);
                done += 1;
            }
        }
        Ok(())
    }
}

/// The labels that occur, in rising order, with the empty one last.
fn classes_of(arrivals: &Arrivals, by: By) -> Result<Vec<Label>> {
    let mut found = BTreeSet::new();
    arrivals.each_recorded(|_, _, record| {
        if found.len() <= MOST_CLASSES {
            found.insert(rank(by, &Label::new(record.class)));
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
    Ok(found.into_iter().map(|(.., class)| class).collect())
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
