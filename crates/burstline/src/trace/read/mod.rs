//! Reads files, each known by its content. There is one module for each format.

mod access_log;
mod compressed;
mod delimited;
mod encoding;
mod filter;
mod json;
mod nfdump;
mod npy;
mod packets;
mod pcap;
mod pcapng;
mod quantity;
mod rrdtool;
mod separator;
mod stream;
mod table;
#[cfg(test)]
mod tests;
mod text;
mod xlsx;

use std::fmt::Display;
use std::fs::File;
use std::path::{Path, PathBuf};

use self::quantity::Scale;
use self::stream::Stream;
use super::Trace;
use super::assemble::Gathered;
use super::bins::MAX_SLOTS;
use super::clock::{Nanos, SECOND, to_nanos};
use super::facts::Facts;
use super::options::{ReadAs, ReadOptions};
use super::rows::Rows;
use crate::error::{Error, Result, refuse};
use crate::units::Unit;
use crate::warning::{Warning, WarningCode};

/// The most layers of compression.
const MAX_PACKINGS: usize = 3;

/// What a source turned out to hold.
#[allow(clippy::large_enum_variant, reason = "there is one for each run")]
pub(crate) enum Content {
    Trace(Trace),
    /// The text of a model file.
    Model(String),
}

/// What one file turned out to hold.
enum Found {
    Rows(Facts),
    Model(String),
}

/// Where readers put what they find.
struct Sink<'o> {
    options: &'o ReadOptions,
    /// The name of the file that is being read.
    name: String,
    rows: Rows,
    warnings: Vec<Warning>,
    /// The time that a row takes in a file with no times.
    untimed_step: Nanos,
    packets_seen: u64,
    interfaces: Vec<String>,
}

impl Sink<'_> {
    fn warn(&mut self, code: WarningCode, message: impl Display) {
        self.warnings.push(Warning::new(code, format!("{}: {message}", self.name)));
    }

    fn warn_cut(&mut self, place: impl Display) {
        let message = format!(
            "the file is cut short at {place}; all that is whole before it was read. \
             Copy it again if there should be more"
        );
        self.warn(WarningCode::Truncated, message);
    }

    /// The time of the next row of a file that has no times.
    #[inline]
    fn next_slot(&self) -> Result<Nanos> {
        if self.rows.count >= MAX_SLOTS as u64 {
            refuse!(
                "there are more rows than the limit of {MAX_SLOTS} slots; give fewer, with `head`"
            );
        }
        Ok(Nanos::from(self.rows.count) * self.untimed_step)
    }

    /// The scale of a format that says what its rows are and what they count.
    fn fixed_scale(&self, format: &str, meaning: ReadAs, unit: Unit) -> Result<Scale> {
        if self.options.read_as.is_some_and(|given| given != meaning) {
            refuse!("{format} holds {meaning}; leave out --as");
        }
        let scale = Scale::of(unit).with_option(self.options)?;
        if scale.is_rate {
            refuse!("{format} holds {meaning}, not rates; leave out --unit");
        }
        Ok(scale)
    }

    fn refuse_columns(&self, format: &str) -> Result<()> {
        if self.options.column.is_some() || self.options.time_column.is_some() {
            refuse!("{format} has no columns; leave out --column and --time-column");
        }
        Ok(())
    }
}

/// Reads one model file, or any number of traces as one.
pub(crate) fn read_any(paths: &[PathBuf], options: &ReadOptions) -> Result<Content> {
    let places: Vec<_> =
        paths.iter().map(|path| path.canonicalize().unwrap_or(path.clone())).collect();
    let mut seen = std::collections::HashSet::new();
    if let Some(twice) = places.iter().position(|place| !seen.insert(place)) {
        refuse!(
            "{} is named twice, which would double its traffic; name it once",
            name_of(&paths[twice])
        );
    }
    read_all(paths.iter().map(|path| (name_of(path), open(path))), options)
}

pub(super) fn name_of(path: &Path) -> String {
    if path == Path::new("-") { "standard input".into() } else { path.display().to_string() }
}

fn open(path: &Path) -> Result<Stream<'static>> {
    Ok(if path == Path::new("-") {
        Stream::new(std::io::stdin())
    } else {
        Stream::new(File::open(path)?)
    })
}

fn read_all<'a>(
    files: impl ExactSizeIterator<Item = (String, Result<Stream<'a>>)>,
    options: &ReadOptions,
) -> Result<Content> {
    options.check()?;
    let mut sink = Sink {
        options,
        name: String::new(),
        rows: Rows::default(),
        warnings: Vec::new(),
        untimed_step: options.slot.map_or(SECOND, to_nanos),
        packets_seen: 0,
        interfaces: Vec::new(),
    };
    let (count, mut all, mut extents) = (files.len(), None::<Facts>, Vec::new());
    for (name, stream) in files {
        sink.name.clone_from(&name);
        let before = sink.rows.start_file();
        let facts = match stream.and_then(|stream| read_one(stream, &mut sink)) {
            Ok(Found::Rows(facts)) => facts,
            Ok(Found::Model(_))
                if *options != (ReadOptions { delay: options.delay, ..ReadOptions::default() }) =>
            {
                refuse!(
                    "{name}: this is a model, which has its own slot and unit; leave out --slot, \
                     --unit and the other options for reading a trace"
                )
            }
            Ok(Found::Model(text)) if count == 1 => return Ok(Content::Model(text)),
            Ok(Found::Model(_)) => {
                refuse!("{name}: a model cannot be joined with other files; give it alone")
            }
            Err(error) => return Err(error.at(name)),
        };
        extents.push(sink.rows.end_file(before));
        match &mut all {
            Some(all) => all.join(facts).map_err(|error| error.at(name))?,
            None => all = Some(facts),
        }
    }
    let Some(facts) = all else { refuse!("no file was named; give one, or - for standard input") };
    let name = if count == 1 { sink.name.clone() } else { format!("the {count} files") };
    let trace = gather(sink, facts, super::rows::holes_between(extents))
        .and_then(|all| all.into_trace(options));
    trace.map(Content::Trace).map_err(|error: Error| error.at(name))
}

fn read_one(mut stream: Stream, sink: &mut Sink) -> Result<Found> {
    for layer in 0.. {
        let Some(packing) = compressed::recognise(stream.head(16)?) else { break };
        if layer == MAX_PACKINGS {
            refuse!("the file is packed more than {MAX_PACKINGS} times over; unpack it first");
        }
        stream = compressed::unpack(stream, packing);
    }
    let head = stream.head(16)?;
    if let Some(flavour) = pcap::recognise(head) {
        pcap::read(&mut stream, flavour, sink).map(Found::Rows)
    } else if pcapng::recognise(head) {
        pcapng::read(&mut stream, sink).map(Found::Rows)
    } else if npy::recognise(head) {
        npy::read(&mut stream, sink).map(Found::Rows)
    } else if xlsx::recognise(head) {
        xlsx::read(&mut stream, sink).map(Found::Rows)
    } else {
        text::read(stream, sink)
    }
}

/// Checks that something was kept, and says what.
fn gather(sink: Sink, mut facts: Facts, holes: Vec<(Nanos, Nanos)>) -> Result<Gathered> {
    let Sink { options, rows, warnings, packets_seen, interfaces, .. } = sink;
    let (filters, is_capture) = (options.filters().join(" "), facts.format.starts_with("pcap"));
    if !is_capture && !filters.is_empty() {
        refuse!(
            "{filters} needs a capture, and this is {}; filter when you export it",
            facts.format
        );
    }
    if options.sheet.is_some() && !facts.is_workbook {
        refuse!("--sheet needs a workbook, and this is {}; leave it out", facts.format);
    }
    match (rows.count, packets_seen) {
        (0, 0) if is_capture => refuse!("there are no packets with a time stamp; capture again"),
        (0, 0) => refuse!("there are no rows of data; check the export"),
        (0, _) => {
            let hint = match warnings
                .iter()
                .find(|warning| warning.message.contains("too short to filter"))
            {
                Some(warning) => warning.message.clone(),
                None if options.interface.is_some() => {
                    format!("the interfaces are {}", interfaces.join(", "))
                }
                None => "check the filter".into(),
            };
            refuse!("none of the {packets_seen} packets matches {filters}; {hint}")
        }
        _ => {}
    }
    if is_capture {
        facts.selection = Some(match interfaces.len() {
            _ if !filters.is_empty() => {
                format!("{} of {packets_seen} packets match {filters}", rows.count)
            }
            0 | 1 => "not filtered, so both directions count; --src or --dst keeps one".into(),
            _ => format!(
                "not filtered, so both directions of interfaces {} count; see --interface, --src and --dst",
                interfaces.join(", ")
            ),
        });
    }
    Ok(Gathered { rows, facts, holes, warnings })
}
