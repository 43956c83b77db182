//! Runs work without the GIL, while the calling thread watches for Ctrl-C and talks to the executor.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;
use std::sync::mpsc::{Sender, channel};
use std::time::Duration;

use burstline::Result;
use burstline::internal::{Cluster, Stop};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::raised;

const WATCH: Duration = Duration::from_millis(50);

type Units = Vec<Vec<u8>>;

enum Message {
    /// Units for the executor, and where to send their summaries.
    Share(Units, Sender<Units>),
    Done,
}

/// Each call has a pool of its own, so that it can be stopped alone, and works after a fork.
/// `share` is a Python function from a list of units to a list of their summaries.
pub fn run<T: Send>(
    py: Python,
    threads: Option<usize>,
    share: Option<Py<PyAny>>,
    work: impl FnOnce(Option<Cluster>) -> Result<T> + Send,
) -> PyResult<T> {
    let (stop, (sender, inbox)) = (Stop::default(), channel());
    let pool = stop.pool(threads).map_err(raised)?;
    let cluster = share.is_some().then(|| cluster(sender.clone()));
    let (mut outcome, mut failure) = (None, None);
    let (kept, noted, share) = (&mut outcome, &mut failure, share.as_ref());
    py.detach(move || {
        pool.in_place_scope(|scope| {
            scope.spawn(|_| {
                *kept = Some(catch_unwind(AssertUnwindSafe(|| work(cluster))));
                let _ = sender.send(Message::Done);
            });
            loop {
                let served = match inbox.recv_timeout(WATCH) {
                    Ok(Message::Done) => break,
                    _ if noted.is_some() => continue,
                    Ok(Message::Share(units, reply)) => serve(share, units, &reply),
                    Err(_) => Python::attach(|py| py.check_signals()),
                };
                if let Err(error) = served {
                    *noted = Some(error);
                    stop.raise();
                }
            }
        });
    });
    match (outcome.expect("the scope waits for the work"), failure) {
        (Err(payload), _) if !Stop::caused(&*payload) => resume_unwind(payload),
        (_, Some(error)) => Err(error),
        (Ok(found), None) => found.map_err(raised),
        (Err(_), None) => unreachable!("work is stopped only by a failure"),
    }
}

fn cluster(sender: Sender<Message>) -> Cluster {
    Arc::new(move |units| {
        let (reply, summaries) = channel();
        let _ = sender.send(Message::Share(units, reply));
        // No reply comes if the executor failed, or the call was interrupted.
        summaries.recv().unwrap_or_else(|_| Stop::unwind())
    })
}

fn serve(share: Option<&Py<PyAny>>, units: Units, reply: &Sender<Units>) -> PyResult<()> {
    let share = share.expect("only a call with an executor shares work");
    Python::attach(|py| {
        let summaries: Vec<PyBackedBytes> = share.call1(py, (units,))?.extract(py)?;
        let _ = reply.send(summaries.iter().map(|summary| summary.to_vec()).collect());
        Ok(())
    })
}
