//! What there is to read: a file, a server, or data that a program already holds.

use std::borrow::Cow;
use std::ffi::OsString;
use std::io::Read;
use std::path::Path;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::answers::is_answer;
use super::bytes::pipe::Pipe;
use super::server::{self, Fetched, Url, without_secrets};
use super::{ReadOptions, folder, starts_as_capture};
use crate::effort::Effort;
use crate::error::{Result, refuse};
use crate::trace::Trace;

/// The most that is taken from a pipe into memory: 1 GiB.
const MOST_HELD_BYTES: u64 = 1 << 30;

/// Something to read, with the name that messages call it by.
///
/// [`Source::from_inputs`](crate::Source::from_inputs) reads inputs as one source, and
/// [`size_each`](crate::size_each) takes each for a link of its own.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Input {
    pub(crate) name: String,
    pub(crate) data: Data,
}

/// What an [`Input`] holds.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) enum Data {
    /// The path of a file, or `-` for standard input.
    File(OsString),
    /// What a file might hold.
    Bytes(Vec<u8>),
    /// A series with this title, its times in nanoseconds, and its values.
    Timed(String, Vec<i64>, Vec<f64>),
    /// A trace that was read before: its metadata and its amounts.
    Binned(String, Vec<f64>),
    /// A server that has yet to be asked.
    Server(Url),
    /// What a server gave.
    Fetched(Arc<Fetched>),
    /// A pipe that has been opened. It is read only here.
    #[serde(skip)]
    Pipe(Pipe),
}

impl Input {
    /// A file, or standard input for `-`. A URL that starts with `http://` or `https://` is a
    /// server with Prometheus's API, which is asked for [`ReadOptions::query`](crate::ReadOptions::query). For
    /// [`size_each`](crate::size_each) it may also be a folder.
    ///
    /// ```
    /// assert_eq!(burstline::Input::file("-").name(), "standard input");
    /// assert_eq!(burstline::Input::file("https://me:secret@localhost").name(), "https://localhost");
    /// ```
    pub fn file(path: impl AsRef<Path>) -> Self {
        let path = path.as_ref();
        let name = if path == Path::new("-") {
            "standard input".into()
        } else {
            without_secrets(&path.to_string_lossy())
        };
        let url = Url::recognise(&path.to_string_lossy());
        Self { name, data: url.map_or_else(|| Data::File(path.into()), Data::Server) }
    }

    /// The content of a file, in any format that a file may have.
    ///
    /// ```
    /// assert_eq!(burstline::Input::bytes("upload", "time,bytes\n0,70\n").path(), None);
    /// ```
    pub fn bytes(name: impl Into<String>, content: impl Into<Vec<u8>>) -> Self {
        Self { name: name.into(), data: Data::Bytes(content.into()) }
    }

    /// Rows of a time in nanoseconds and a value, which is NaN where it is missing. The `title` may
    /// be empty, or give the unit as a column's does.
    ///
    /// ```
    /// # use burstline::*;
    /// let polls = Input::series("eth0", "In (kbit/s)", [(0, 8.0), (60_000_000_000, 24.0)]);
    /// let source = Source::from_inputs(&[polls], &ReadOptions::default(), &Effort::default())?;
    /// assert_eq!(source.mean_rate(), Some(16_000.0));
    /// # Ok::<(), Error>(())
    /// ```
    pub fn series(
        name: impl Into<String>,
        title: &str,
        rows: impl IntoIterator<Item = (i64, f64)>,
    ) -> Self {
        let (times, values) = rows.into_iter().unzip();
        Self { name: name.into(), data: Data::Timed(title.into(), times, values) }
    }

    /// A trace that is in slots already, such as an array given to [`Trace::from_amounts`]. It
    /// takes no options for reading.
    ///
    /// ```
    /// # use burstline::*;
    /// let trace = Trace::from_amounts(vec![100.0, 300.0], 0.5, Unit::bytes())?;
    /// let input = Input::trace("eth0", trace.clone());
    /// assert_eq!(Trace::from_inputs(&[input], &ReadOptions::default(), &Effort::default())?, trace);
    /// # Ok::<(), Error>(())
    /// ```
    pub fn trace(name: impl Into<String>, trace: Trace) -> Self {
        Self { name: name.into(), data: Data::Binned(trace.metadata(), trace.into_amounts()) }
    }

    /// The same input under another name.
    ///
    /// ```
    /// assert_eq!(burstline::Input::file("taps/17.pcap").named("uplink").name(), "uplink");
    /// ```
    #[must_use]
    pub fn named(self, name: impl Into<String>) -> Self {
        Self { name: without_secrets(&name.into()), ..self }
    }

    /// What messages call it.
    ///
    /// ```
    /// assert_eq!(burstline::Input::file("taps/eth0.pcap").name(), "taps/eth0.pcap");
    /// ```
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The path, if this is a file.
    ///
    /// ```
    /// assert_eq!(burstline::Input::file("eth0.pcap").path(), Some("eth0.pcap".as_ref()));
    /// ```
    pub fn path(&self) -> Option<&Path> {
        match &self.data {
            Data::File(path) => Some(Path::new(path)),
            _ => None,
        }
    }

    /// The same for a program that runs in another folder.
    pub(crate) fn portable(&self) -> Self {
        match self.path().and_then(|path| std::path::absolute(path).ok()) {
            Some(path) => Self { name: self.name.clone(), data: Data::File(path.into()) },
            None => self.clone(),
        }
    }

    /// The files of a folder, or `None` if this is no folder.
    pub(crate) fn files_within(&self) -> Result<Option<Vec<Self>>> {
        let Some(path) = self.path().filter(|path| path.is_dir()) else { return Ok(None) };
        let files = folder::files_in(path).map_err(|error| error.in_file(&self.name))?;
        Ok(Some(files.into_iter().map(Self::file).collect()))
    }

    /// These inputs without our own answers, which a pattern such as `*.csv` brings in on a second
    /// run. If all are answers, they stay.
    pub(crate) fn without_answers(inputs: &[Self]) -> Cow<'_, [Self]> {
        let is_traffic = |input: &&Self| !input.path().is_some_and(is_answer);
        let traffic: Vec<&Self> = inputs.iter().filter(is_traffic).collect();
        if traffic.is_empty() || traffic.len() == inputs.len() {
            return inputs.into();
        }
        traffic.into_iter().cloned().collect()
    }

    /// Whether this is the address of a server.
    pub(crate) fn is_server(&self) -> bool {
        matches!(self.data, Data::Server(_))
    }

    /// Whether this is a pipe, which can be read only once, and only here.
    pub(crate) fn is_pipe(&self) -> bool {
        let is_special =
            |path: &Path| path.metadata().is_ok_and(|it| !it.is_file() && !it.is_dir());
        self.path().is_some_and(|path| path == Path::new("-") || is_special(path))
    }

    /// Whether this is a capture that can be looked at without using it up.
    pub(super) fn is_capture(&self) -> bool {
        match &self.data {
            Data::Bytes(bytes) => starts_as_capture(&bytes[..]),
            Data::File(path) if !self.is_pipe() => {
                std::fs::File::open(path).is_ok_and(starts_as_capture)
            }
            _ => false,
        }
    }

    /// The same in a form whose reading can start again, if it stops at the choice of a series. A
    /// server is asked now, and only once.
    pub(super) fn opened(&self, options: &ReadOptions, effort: &Effort) -> Result<Self> {
        let open = || -> Result<Data> {
            Ok(match &self.data {
                Data::Server(url) => Data::Fetched(Arc::new(server::fetch(url, options, effort)?)),
                Data::File(path) if path == "-" => Data::Pipe(Pipe::new(std::io::stdin())),
                Data::File(path) if self.is_pipe() => {
                    Data::Pipe(Pipe::new(std::fs::File::open(path)?))
                }
                other => other.clone(),
            })
        };
        Ok(Self { name: self.name.clone(), data: open().map_err(|it| it.in_file(&self.name))? })
    }

    /// The same in a form that can be read more than once: a pipe is taken into memory.
    pub(crate) fn rereadable(&self) -> Result<Self> {
        let Some(path) = self.path().filter(|_| self.is_pipe()) else { return Ok(self.clone()) };
        let read = || -> Result<Vec<u8>> {
            let pipe: Box<dyn Read> = if path == Path::new("-") {
                Box::new(std::io::stdin())
            } else {
                Box::new(std::fs::File::open(path)?)
            };
            let mut bytes = Vec::new();
            if pipe.take(MOST_HELD_BYTES).read_to_end(&mut bytes)? as u64 == MOST_HELD_BYTES {
                refuse!(
                    TooLarge { limit: MOST_HELD_BYTES },
                    "a pipe that is read for all its series may have 1 GiB; save it as a file"
                );
            }
            Ok(bytes)
        };
        Ok(Self::bytes(&self.name, read().map_err(|error| error.in_file(&self.name))?))
    }
}
