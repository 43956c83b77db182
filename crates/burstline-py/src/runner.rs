//! Runs work without the GIL, while the calling thread watches for Ctrl-C and talks to the executor.

use std::panic::resume_unwind;
use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
use std::time::Duration;

use burstline::{Effort, Result, Stop};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::errors::raised;

/// How often to look for Ctrl-C: too soon for a person to notice the wait.
const WATCH: Duration = Duration::from_millis(50);

type Units = Vec<Vec<u8>>;

enum Message {
    /// Units for the executor, and where to send their results.
    Share(Units, Sender<Units>),
    Done,
}

/// Says that the work is over when it is dropped, as it is after a panic too.
struct Farewell(Sender<Message>);

impl Drop for Farewell {
    fn drop(&mut self) {
        let _ = self.0.send(Message::Done);
    }
}

/// Does a job whose effort shares work through `share`, a Python function from a list of units to a
/// list of their results.
pub fn run_shared<T: Send>(
    py: Python,
    threads: Option<usize>,
    share: Option<&Py<PyAny>>,
    job: impl FnOnce(Effort) -> Result<T> + Send,
) -> PyResult<T> {
    watch(py, threads, share, move |sender| {
        let mut effort = Effort::default();
        if share.is_some() {
            effort.on_cluster(move |units| {
                let (reply, results) = channel();
                let _ = sender.send(Message::Share(units, reply));
                // No reply comes if the executor failed, and then the work has been stopped.
                results.recv().unwrap_or_default()
            });
        }
        job(effort)
    })
}

/// Does one unit of work that another call shared out.
#[pyfunction]
pub fn work(py: Python, unit: &[u8], threads: usize) -> PyResult<Vec<u8>> {
    run(py, Some(threads), || burstline::work(unit))
}

/// Does work that needs no executor.
pub fn run<T: Send>(
    py: Python,
    threads: Option<usize>,
    work: impl FnOnce() -> Result<T> + Send,
) -> PyResult<T> {
    watch(py, threads, None, |_| work())
}

/// Each call has a pool of its own, so that it can be stopped alone, and works after a fork.
fn watch<T: Send>(
    py: Python,
    threads: Option<usize>,
    share: Option<&Py<PyAny>>,
    work: impl FnOnce(Sender<Message>) -> Result<T> + Send,
) -> PyResult<T> {
    let stop = &Stop::default();
    py.detach(move || {
        let (sender, inbox) = channel();
        let mut failure = None;
        let outcome = std::thread::scope(|scope| {
            let worker = scope.spawn(move || {
                let _farewell = Farewell(sender.clone());
                stop.run(threads, || work(sender))
            });
            loop {
                let message = inbox.recv_timeout(WATCH);
                let served = match &message {
                    Ok(Message::Done) | Err(RecvTimeoutError::Disconnected) => break,
                    _ if failure.is_some() => continue,
                    Ok(Message::Share(units, reply)) => serve(share, units, reply),
                    Err(RecvTimeoutError::Timeout) => Python::attach(|py| py.check_signals()),
                };
                // The message still holds the way to reply, so the work waits until it is stopped.
                if let Err(error) = served {
                    failure = Some(error);
                    stop.raise();
                }
            }
            worker.join().unwrap_or_else(|payload| resume_unwind(payload))
        });
        match failure {
            Some(error) => Err(error),
            None => Ok(outcome.map_err(raised)?.expect("work is stopped only by a failure")),
        }
    })
}

fn serve(share: Option<&Py<PyAny>>, units: &Units, reply: &Sender<Units>) -> PyResult<()> {
    let share = share.expect("only a call with an executor shares work");
    Python::attach(|py| {
        let results: Vec<PyBackedBytes> = share.call1(py, (units,))?.extract(py)?;
        let _ = reply.send(results.iter().map(|result| result.to_vec()).collect());
        Ok(())
    })
}
