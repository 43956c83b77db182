//! Small questions about all of a server's ports, and the samples of one.

use std::collections::BTreeMap;
use std::sync::OnceLock;

use crate::effort::Effort;
use crate::error::{Error, ErrorKind, Result, Setting, refuse};
use crate::read::ReadOptions;
use crate::read::server::answer::{Instant, Labels, understand_instant};
use crate::read::server::client::{Client, Setback};
use crate::read::server::fetched::{Fetched, Series};
use crate::read::server::resolution::Resolution;
use crate::read::server::{MOST_TRIES, Question, Url, ask, gave_up, stretch, wait_after};

pub const DAY: i64 = 86_400;
/// Ports are judged by their last sample on each of so many days.
pub const RECENT_DAYS: i64 = 7;
/// The end of the data is found to within so many seconds.
const PRECISION: i64 = 3600;
/// A quarter of one port's samples suits a server's usual limits.
const FIRST_PIECE: i64 = 91 * DAY;
/// Ports that are no longer polled are looked for in so many weeks.
const MOST_WEEKS: usize = 26;

pub struct Asker {
    client: Client,
    pub from: f64,
    pub to: f64,
    /// The seconds that were asked for, if the user chose them.
    stretch: Option<f64>,
    /// A server that has failed is not asked again for each further port.
    failure: OnceLock<Error>,
}

impl Asker {
    pub fn new(url: &Url, options: &ReadOptions) -> Result<Self> {
        options.check()?;
        let (from, to) = stretch(options)?;
        let stretch = options.last.or(options.from).map(|_| to - from);
        Ok(Self { client: Client::new(url, options)?, from, to, stretch, failure: OnceLock::new() })
    }

    /// A time shortly after the last sample of these series, if the stretch has any.
    pub fn end_of(&self, selector: &str) -> Result<Option<i64>> {
        let to = self.to.ceil() as i64;
        let whole = to - self.from.floor() as i64;
        let has_samples = |seconds: i64| {
            let query = format!("count(count_over_time({selector}[{seconds}s]))");
            Ok::<_, Error>(!self.values(&query, to)?.is_empty())
        };
        // The windows grow from the end, so that none takes in many samples.
        let mut empty = 0;
        let mut filled = PRECISION.min(whole);
        while !has_samples(filled)? {
            if filled == whole {
                return Ok(None);
            }
            empty = filled;
            filled = (4 * filled).min(whole);
        }
        while filled - empty > PRECISION {
            let middle = (empty + filled) / 2;
            if has_samples(middle)? { filled = middle } else { empty = middle }
        }
        Ok(Some(to - empty))
    }

    /// The last sample of each series on each of the recent days, stamped with that day's end.
    pub fn recent(&self, selector: &str, end: i64) -> Result<Vec<Series>> {
        self.daily(selector, (0..RECENT_DAYS).rev().map(|days| end - days * DAY))
    }

    /// The same for one day in each of the weeks before those.
    pub fn earlier(&self, selector: &str, end: i64) -> Result<Vec<Series>> {
        let ends = (1..).map(|weeks| end - weeks * RECENT_DAYS * DAY).take(MOST_WEEKS);
        self.daily(selector, ends.take_while(|&end| end as f64 > self.from))
    }

    fn daily(&self, selector: &str, ends: impl Iterator<Item = i64>) -> Result<Vec<Series>> {
        let mut all = BTreeMap::<Labels, Vec<(f64, f64)>>::new();
        for end in ends {
            for mut one in self.values(&format!("last_over_time({selector}[{DAY}s])"), end)? {
                one.metric.remove("__name__");
                all.entry(one.metric).or_default().push((end as f64, one.value.1.0));
            }
        }
        Ok(all.into_iter().map(|(labels, samples)| Series { labels, samples }).collect())
    }

    fn values(&self, query: &str, time: i64) -> Result<Vec<Instant>> {
        let mut tries = 0;
        loop {
            tries += 1;
            let reply = self.client.ask(query, time, Resolution::FINEST_FIRST[0]);
            match reply.and_then(|reply| understand_instant(&reply, &self.client.credentials)) {
                Ok(values) => return Ok(values),
                Err(Setback::Passing(_, wait)) if tries < MOST_TRIES => wait_after(tries, wait),
                Err(Setback::Passing(words, _)) => return Err(gave_up(&words)),
                Err(Setback::TooSlow(words) | Setback::TooLarge(words)) => refuse!(
                    BadOption,
                    "the server cannot list its ports ({words}); name some with {}, or give a \
                     longer {}",
                    Setting::Query,
                    Setting::Timeout
                ),
                Err(Setback::Final(error)) => return Err(error),
            }
        }
    }

    /// The raw samples of a few series, from this time on.
    pub fn samples(&self, selector: &str, from: f64) -> Result<Fetched> {
        if let Some(failure) = self.failure.get() {
            return Err(failure.clone());
        }
        let option = Setting::Query;
        let question = Question { selector, option, from, to: self.to, first_piece: FIRST_PIECE };
        match ask(&self.client, &question, &Effort::default()) {
            Ok(fetched) => Ok(Fetched { stretch: self.stretch, ..fetched }),
            Err(error) if error.kind() == ErrorKind::System => {
                Err(self.failure.get_or_init(|| error).clone())
            }
            Err(error) => Err(error),
        }
    }
}

/// A selector for a metric with the user's matchers and these labels, whatever they hold.
pub fn selector(metric: &str, matchers: &str, labels: &[(String, String)]) -> String {
    let quoted = |text: &str| serde_json::json!(text).to_string();
    let matcher = |(key, value): &(String, String)| {
        let is_plain = key.chars().all(|letter| letter.is_ascii_alphanumeric() || letter == '_');
        format!("{}={}", if is_plain { key.clone() } else { quoted(key) }, quoted(value))
    };
    let mut all: Vec<String> = labels.iter().map(matcher).collect();
    all.extend((!matchers.is_empty()).then(|| matchers.to_owned()));
    format!("{metric}{{{}}}", all.join(","))
}
