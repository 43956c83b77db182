//! Reads files and servers, each known by its content.
//!
//! `bytes` opens and unpacks a file. A reader in `capture` or `formats` recognises it and puts its
//! rows in a [`Sink`], most of them by way of `table`. `slots` then makes a trace of the rows.

pub(crate) mod answers;
mod bytes;
mod capture;
mod each;
mod facts;
mod folder;
mod formats;
mod input;
mod links;
mod lists;
mod options;
mod port;
mod quantity;
mod server;
mod sink;
mod slots;
mod table;
#[cfg(test)]
mod tests;

use std::fs::File;
use std::path::Path;

use self::bytes::compressed;
use self::bytes::encoding::explain;
pub(crate) use self::bytes::encoding::require_readable;
use self::bytes::meter::Meter;
use self::bytes::stream::Stream;
pub(crate) use self::capture::cluster::work_on_capture;
pub(crate) use self::capture::direct::bin_directly;
use self::capture::{cluster, pcap, pcapng};
pub(crate) use self::each::{Labels, Series, read_each, read_each_pair};
use self::facts::Facts;
use self::formats::round_robin::{mrtg, rrd};
use self::formats::{npy, parquet, text, timed, xlsx};
use self::input::Data;
pub use self::input::Input;
pub(crate) use self::links::{
    Link, LinkFiles, add_up, labels_in, links_if_several, read_link, read_links, without_unit,
};
pub(crate) use self::lists::additions::{WrittenAddition, parse_additions};
pub(crate) use self::lists::heading::ListKind;
pub(crate) use self::lists::inventory::Listed;
pub(crate) use self::lists::small::SmallFile;
pub(crate) use self::lists::table::SmallTable;
pub(crate) use self::lists::titles::end_columns;
pub use self::options::{By, DateOrder, DecimalMark, ReadAs, ReadOptions};
pub(crate) use self::options::{History, Labelling};
pub(crate) use self::port::own_names;
use self::server::Fetched;
use self::sink::Sink;
use self::slots::gather::{gather, holes_between};
pub(crate) use self::table::find_ends;
use crate::effort::Effort;
use crate::error::{Cause, Error, Job, Result, Setting, input_error, refuse};
use crate::trace::Trace;
use crate::trace::clock::to_seconds;
use crate::trace::rows::Extent;

/// The most layers of compression.
const MAX_PACKINGS: usize = 3;

/// What a source turned out to hold.
#[expect(clippy::large_enum_variant, reason = "there is one for each run")]
pub(crate) enum Content {
    Trace(Trace),
    /// The text of a model file.
    Model(String),
}

/// What one file turned out to hold.
#[expect(clippy::large_enum_variant, reason = "there is one for each file")]
enum Found {
    Rows(Facts),
    Model(String),
    /// It is no capture, and only those were wanted.
    Unwanted,
}

impl Trace {
    /// Reads files as one trace. Each is known by its content, and `-` is standard input.
    ///
    /// ```
    /// # let folder = tempfile::tempdir()?;
    /// # let path = folder.path().join("packets.txt");
    /// std::fs::write(&path, "0.0 100\n0.4 50\n1.5 200\n")?;
    /// let mut options = burstline::ReadOptions::default();
    /// options.slot = Some(1.0);
    /// assert_eq!(burstline::Trace::read(&[path], &options)?.amounts(), [150.0, 200.0]);
    /// # Ok::<(), burstline::Error>(())
    /// ```
    pub fn read(paths: &[impl AsRef<Path>], options: &ReadOptions) -> Result<Self> {
        Self::from_inputs(
            &paths.iter().map(Input::file).collect::<Vec<_>>(),
            options,
            &Effort::default(),
        )
    }

    /// Like [`Self::read`], for inputs of any kind. `effort` hears of the progress, and several
    /// captures are binned on its cluster.
    ///
    /// ```
    /// use burstline::{Effort, Input, ReadOptions, Trace};
    ///
    /// let polls = Input::bytes("polls", "3\n1\n2\n");
    /// let trace = Trace::from_inputs(&[polls], &ReadOptions::default(), &Effort::default())?;
    /// assert_eq!(trace.amounts(), [3.0, 1.0, 2.0]);
    /// # Ok::<(), burstline::Error>(())
    /// ```
    pub fn from_inputs(inputs: &[Input], options: &ReadOptions, effort: &Effort) -> Result<Self> {
        if options.sum {
            let trace = links::read_sum(inputs, options, effort)?;
            return trace.require_one_direction().map(|()| trace);
        }
        read_with(inputs, options, effort)?.into_trace_of(&inputs[0])
    }
}

impl Content {
    /// The trace, where a model will not do.
    pub(crate) fn into_trace(self) -> Result<Trace> {
        match self {
            Self::Trace(trace) => Ok(trace),
            Self::Model(_) => refuse!(
                WrongSource,
                "this is a model, and a trace is wanted here; {} makes one from it",
                Job::Generate
            ),
        }
    }

    /// The same with a refusal that names its input.
    pub(crate) fn into_trace_of(self, input: &Input) -> Result<Trace> {
        self.into_trace().map_err(|error| error.in_file(input.name()))
    }
}

fn refuse_repeats(inputs: &[Input]) -> Result<()> {
    let mut seen = std::collections::HashSet::new();
    let mut is_new = |path: &Path| seen.insert(path.canonicalize().unwrap_or(path.into()));
    let Some(twice) = inputs.iter().find(|input| input.path().is_some_and(|path| !is_new(path)))
    else {
        return Ok(());
    };
    let error = input_error!(
        WrongSource,
        "it is named twice, which would double its traffic; name it once"
    );
    Err(error.in_file(&twice.name))
}

/// Reads one model file, or any number of traces as one.
pub(crate) fn read_with(
    inputs: &[Input],
    options: &ReadOptions,
    effort: &Effort,
) -> Result<Content> {
    effort.report("reading", 0.0);
    refuse_repeats(inputs)?;
    if let [Input { name, data: Data::Binned(description, amounts) }] = inputs {
        if options.says_how_to_read() {
            let error = input_error!(
                BadOption,
                "it is binned already; leave out {} and the other options for reading",
                Setting::Slot
            );
            return Err(error.in_file(name));
        }
        return Trace::from_metadata(description, amounts.clone())
            .map(Content::Trace)
            .map_err(|e| e.in_file(name));
    }
    if let Some(cluster) = &effort.cluster
        && let Some(trace) = cluster::read(inputs, options, cluster)?
    {
        return Ok(Content::Trace(trace));
    }
    let meter = &Meter::new(inputs, effort);
    let reader = |input| move |sink: &mut Sink| read_input(input, sink, meter);
    let found = read_all(inputs.iter().map(|input| (input.name.clone(), reader(input))), options);
    found.map_err(|error| offer_series(error, inputs, options))
}

/// Gives choices to the error for a table that mixes the rows of several series.
///
/// The mixture shows only once the labels are gone, so the file is read again for them.
fn offer_series(error: Error, inputs: &[Input], options: &ReadOptions) -> Error {
    let lacks_choices = error.cause() == Cause::Ambiguous
        && error.option() == Some(Setting::Column)
        && error.choices().is_empty();
    match inputs.first() {
        Some(input) if lacks_choices && !input.is_pipe() => {
            error.with_choices(Setting::Column, each::choices_in(input, options))
        }
        _ => error,
    }
}

fn read_input(input: &Input, sink: &mut Sink, meter: &Meter) -> Result<Found> {
    let found = match (&input.data, sink.options.first_for_server()) {
        (Data::Server(url), _) => {
            return read_fetched(&server::fetch(url, sink.options, &meter.effort)?, sink);
        }
        (Data::Fetched(fetched), _) => return read_fetched(fetched, sink),
        (_, Some(option)) => refuse!(
            BadOption,
            "{} is for a server; leave it out, or give a URL that starts with http:// or https://",
            option
        ),
        (Data::File(path), _) if path == "-" => read_one(Stream::new(std::io::stdin()), sink),
        (Data::File(path), _) if Path::new(path).is_dir() => {
            // A folder that is still here in a fleet could not be listed, and this says why.
            folder::files_in(Path::new(path))?;
            refuse!(
                Unreadable,
                "this is a folder; name a file, or size each file in it with {}",
                Job::Size.with(Setting::Each)
            )
        }
        (Data::File(path), _) => read_one(Stream::new(meter.watch(File::open(path)?)), sink),
        (Data::Pipe(pipe), _) => read_one(Stream::new(pipe.clone()), sink),
        (Data::Bytes(bytes), _) => read_one(Stream::new(&bytes[..]), sink),
        (Data::Timed(name, times, values), _) => {
            timed::read(name, times, values, sink).map(Found::Rows)
        }
        (Data::Binned(..), _) => {
            refuse!(WrongSource, "it is binned already, and cannot be joined; give it alone")
        }
    }?;
    check_last(found, sink.options)
}

/// Refuses the option `last` for a file that does not know when it was last updated.
fn check_last(found: Found, options: &ReadOptions) -> Result<Found> {
    match &found {
        Found::Rows(Facts { format, .. })
            if options.last.is_some() && ![rrd::FORMAT, mrtg::FORMAT].contains(format) =>
        {
            refuse!(
                BadOption,
                "{} needs a server, an RRD file or an MRTG log, and this is {format}; give {}",
                Setting::Last,
                Setting::From
            )
        }
        _ => Ok(found),
    }
}

fn read_fetched(fetched: &Fetched, sink: &mut Sink) -> Result<Found> {
    let before = sink.rows.count;
    let found = read_one(Stream::new(fetched.as_json()), sink)?;
    let first = to_seconds(sink.rows.earliest);
    let last = to_seconds(sink.rows.latest);
    for doubt in fetched.doubts(first, last, sink.rows.count - before) {
        sink.warn(doubt);
    }
    Ok(found)
}

fn read_all(
    files: impl ExactSizeIterator<Item = (String, impl FnOnce(&mut Sink) -> Result<Found>)>,
    options: &ReadOptions,
) -> Result<Content> {
    let mut sink = Sink::new(options)?;
    let count = files.len();
    let mut all = None::<Facts>;
    let mut extents = Vec::new();
    for (name, read) in files {
        sink.name.clone_from(&name);
        let before = sink.rows.start_file();
        let packets_before = sink.packets_seen;
        let found = match read(&mut sink) {
            Ok(Found::Rows(facts)) => Ok(facts),
            Ok(Found::Model(_)) if options.says_how_to_read() => Err(input_error!(
                BadOption,
                "this is a model, which has its own slot and unit; leave out {}, {} and the other \
                 options for reading a trace",
                Setting::Slot,
                Setting::Unit
            )),
            Ok(Found::Model(text)) if count == 1 => return Ok(Content::Model(text)),
            Ok(Found::Model(_) | Found::Unwanted) => Err(input_error!(
                WrongSource,
                "a model cannot be joined with other files; give it alone"
            )),
            Err(error) => Err(error),
        };
        let facts = found.map_err(|error| explain(error).in_file(&name))?;
        let extent = sink.rows.end_file(before);
        // A capture with no packet that passes the filters is no hole.
        extents
            .push(Extent { count: extent.count.max(sink.packets_seen - packets_before), ..extent });
        match &mut all {
            Some(all) => all.join(facts).map_err(|error| explain(error).in_file(name))?,
            None => all = Some(facts),
        }
    }
    let Some(facts) = all else {
        refuse!(Missing, "no file was named; give one, or - for standard input")
    };
    let last_name = sink.name.clone();
    let headers = sink.recorder.take().and_then(|it| it.finish(sink.rows.count, options));
    let trace = gather(sink, facts, holes_between(extents))
        .and_then(|all| all.into_trace(options))
        .and_then(|trace| match headers {
            Some(headers) => headers.apply_to(trace, options),
            None => Ok(trace),
        });
    trace.map(Content::Trace).map_err(|error| match count {
        1 => error.in_file(last_name),
        _ => error.at(format!("the {count} files")),
    })
}

fn unpacked(mut stream: Stream) -> Result<Stream> {
    for layer in 0.. {
        let Some(packing) = compressed::recognise(stream.head(16)?) else { break };
        if layer == MAX_PACKINGS {
            refuse!(
                TooLarge { limit: MAX_PACKINGS },
                "the file is packed more than {MAX_PACKINGS} times over; unpack it first"
            );
        }
        stream = compressed::unpack(stream, packing)?;
        if stream.head(1)?.is_empty() && stream.is_cut {
            refuse!(Empty, "the packed file is cut short before any of its content; copy it again");
        }
    }
    Ok(stream)
}

fn starts_as_capture(content: impl std::io::Read + Send) -> bool {
    let Ok(mut stream) = unpacked(Stream::new(content)) else { return false };
    stream.head(16).is_ok_and(|head| pcap::recognise(head).is_some() || pcapng::recognise(head))
}

fn read_one(mut stream: Stream, sink: &mut Sink) -> Result<Found> {
    let is_packed = compressed::recognise(stream.head(16)?).is_some();
    let mut stream = unpacked(stream)?;
    let head = stream.head(16)?;
    if let Some(flavour) = pcap::recognise(head) {
        pcap::read(&mut stream, flavour, sink).map(Found::Rows)
    } else if pcapng::recognise(head) {
        pcapng::read(&mut stream, sink).map(Found::Rows)
    } else if sink.wants_captures {
        Ok(Found::Unwanted)
    } else if npy::recognise(head) {
        npy::read(&mut stream, sink).map(Found::Rows)
    } else if xlsx::recognise(head) {
        xlsx::read(&mut stream, sink).map(Found::Rows)
    } else if parquet::recognise(head) {
        parquet::read(&mut stream, is_packed, sink).map(Found::Rows)
    } else if rrd::recognise(head) {
        rrd::read(&mut stream, sink).map(Found::Rows)
    } else if mrtg::recognise(stream.head(mrtg::HEAD)?) {
        mrtg::read(stream, sink).map(Found::Rows)
    } else {
        text::read(stream, sink)
    }
}
