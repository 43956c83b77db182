//! A link that is the sum of its members.

use crate::error::{Result, Setting, input_error, refuse};
use crate::trace::Trace;
use crate::warning::FleetWarning;

/// The title of a sum names so many of its members.
const MOST_NAMED: usize = 4;

/// The traffic of these members together, each direction by itself. They are read one at a time.
pub(crate) fn add_up(members: impl IntoIterator<Item = (String, Result<Trace>)>) -> Result<Trace> {
    let mut sums = Vec::<Sum>::new();
    let mut names = Vec::new();
    for (name, trace) in members {
        crate::interrupt::check();
        let at_member = |error: crate::Error| error.at(format_args!("member {name}"));
        let queues = trace.map_err(at_member)?.into_directions();
        if names.is_empty() {
            sums.extend(queues.into_iter().map(|queue| Sum::new(&name, queue)));
        } else if queues
            .iter()
            .map(Trace::direction)
            .eq(sums.iter().map(|it| it.direction.as_deref()))
        {
            for (sum, queue) in sums.iter_mut().zip(&queues) {
                sum.add(&name, queue).map_err(at_member)?;
            }
        } else {
            return Err(at_member(input_error!(
                WrongSource,
                "it has other directions than {}, so they cannot be added; give both directions \
                 of each, or choose one with {}",
                names[0],
                Setting::Column
            )));
        }
        names.push(name);
    }
    if names.is_empty() {
        refuse!(Empty, "there is nothing to add up; give at least one source");
    }
    let title = if names.len() <= MOST_NAMED {
        names.join(" + ")
    } else {
        format!("{} + {} more", names[0], names.len() - 1)
    };
    Trace::of_directions(sums.into_iter().map(|sum| sum.finish(title.clone())).collect())
}

/// One direction of a sum, so far.
struct Sum {
    direction: Option<String>,
    trace: Trace,
    /// The member with the fewest seconds of data, and those seconds.
    shortest: (String, f64),
}

impl Sum {
    fn new(name: &str, first: Trace) -> Self {
        let direction = first.direction().map(String::from);
        Self { direction, shortest: (name.into(), known_time(&first)), trace: first }
    }

    fn add(&mut self, name: &str, member: &Trace) -> Result<()> {
        self.trace = self.trace.plus(member)?;
        if known_time(member) < self.shortest.1 {
            self.shortest = (name.into(), known_time(member));
        }
        Ok(())
    }

    fn finish(self, title: String) -> Trace {
        let origin = self.trace.origin();
        // Members that start and end at different moments each cost a slot at an end.
        let doubt = (origin.missing_slots > 2).then_some(FleetWarning::MembersLack {
            missing_slots: origin.missing_slots,
            slots: origin.slots,
            shortest: self.shortest.0,
        });
        let trace = self.trace.retitled(title, doubt.map(Into::into));
        match &self.direction {
            Some(direction) => trace.in_direction(direction),
            None => trace,
        }
    }
}

fn known_time(trace: &Trace) -> f64 {
    (trace.origin().slots - trace.origin().missing_slots) as f64 * trace.slot()
}
