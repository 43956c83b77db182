//! The two ends of a cluster: the machine that hands out units of work, and those that do them.

use std::sync::Arc;

use serde::de::{DeserializeOwned, IgnoredAny};

use super::backtest::OrderJob;
use super::forecast::fleet::FleetJob;
use super::size::links::SizeJob;
use crate::batch::work_on;
use crate::cluster::{
    FOR_CAPTURES, FOR_FLEET, FOR_LINKS, FOR_ORDERS, FOR_REPLICATIONS, decode, encode,
};
use crate::effort::Effort;
use crate::error::{Result, refuse};
use crate::{interrupt, method, read};

/// Each unit starts with this, since its bytes may mean something else in another release.
const VERSION: &str = env!("CARGO_PKG_VERSION");

impl Effort {
    /// Shares long work with other machines or processes: the binning of several captures, the
    /// links of [`size_each`](crate::size_each), [`forecast_each`](crate::forecast_each) and
    /// [`backtest_each`](crate::backtest_each), and the runs of a long simulation.
    ///
    /// `executor` is given units of work. It must have each done by [`work`], anywhere and in any
    /// order, and return the results in the order of the units. The answer is then the one that
    /// this machine would give alone. If it returns too few results, the units are done here; to
    /// end the job instead, it can raise the [`Stop`](crate::Stop) that runs it.
    ///
    /// ```
    /// # use burstline::*;
    /// let mut request = SizeRequest::default();
    /// request.files.inputs = vec![Input::bytes("a", "3\n1\n2\n"), Input::bytes("b", "5\n9\n4\n")];
    /// request.options.method = Method::Replay;
    /// request.options.target = 0.4;
    /// let alone = size_each(&request)?;
    ///
    /// // A real executor would send each unit to another machine.
    /// let executor = |units: Vec<Vec<u8>>| units.iter().flat_map(|unit| work(unit)).collect();
    /// request.options.effort.on_cluster(executor);
    /// assert_eq!(size_each(&request)?, alone);
    /// # Ok::<(), Error>(())
    /// ```
    pub fn on_cluster(
        &mut self,
        executor: impl Fn(Vec<Vec<u8>>) -> Vec<Vec<u8>> + Send + Sync + 'static,
    ) {
        self.cluster = Some(Arc::new(move |units| {
            let marked = units.iter().map(|unit| [&encode(&VERSION)[..], unit].concat());
            let results = executor(marked.collect());
            interrupt::check();
            if results.len() == units.len() {
                return results;
            }
            // An empty result cannot be decoded, so a unit that fails here is never taken for done.
            units.iter().map(|unit| run(unit).unwrap_or_default()).collect()
        }));
    }
}

/// Does one unit of work that was handed out through [`Effort::on_cluster`], and gives its result.
///
/// A unit is a pure function of its bytes and of the files that it names, so it may be done twice.
/// The worker needs the same version of burstline.
///
/// ```
/// assert!(burstline::work(b"not a unit").is_err());
/// ```
pub fn work(unit: &[u8]) -> Result<Vec<u8>> {
    match unit.strip_prefix(&encode(&VERSION)[..]) {
        Some(unit) => run(unit),
        None => refuse!(
            Other,
            "a worker has burstline {VERSION}, and its work is from {}; install one version \
             everywhere",
            decode::<String>(unit)?
        ),
    }
}

fn run(unit: &[u8]) -> Result<Vec<u8>> {
    let (kind, IgnoredAny) = decode(unit)?;
    match kind {
        FOR_CAPTURES => Ok(read::work_on_capture(body(unit)?)),
        FOR_REPLICATIONS => method::replicate(body(unit)?),
        FOR_LINKS => Ok(work_on::<SizeJob>(body(unit)?)),
        FOR_FLEET => Ok(work_on::<FleetJob>(body(unit)?)),
        FOR_ORDERS => Ok(work_on::<OrderJob>(body(unit)?)),
        _ => refuse!(
            Other,
            "a unit of work is of an unknown kind; install one version on every worker"
        ),
    }
}

/// What follows a unit's kind.
fn body<T: DeserializeOwned>(unit: &[u8]) -> Result<T> {
    decode::<(u8, T)>(unit).map(|(_, body)| body)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Input, Method, SizeRequest, size_each};

    #[test]
    fn units_that_an_executor_loses_are_done_here() {
        let mut request = SizeRequest::default();
        request.files.inputs =
            vec![Input::bytes("a", "3\n1\n2\n"), Input::bytes("b", "no numbers")];
        request.options.method = Method::Replay;
        request.options.target = 0.4;
        let alone = size_each(&request).unwrap();
        assert_eq!(alone.failed, 1);
        request.options.effort.on_cluster(|units| vec![work(&units[1]).unwrap()]);
        assert_eq!(size_each(&request), Ok(alone));
    }

    #[test]
    fn work_from_another_version_is_refused() {
        let error = work(&[encode(&"0.0.1"), encode(&FOR_LINKS)].concat()).unwrap_err();
        assert!(error.to_string().contains("its work is from 0.0.1"), "{error}");
    }
}
