//! `burstline generate`

use std::path::PathBuf;

use burstline::internal::{generate_in_memory, open, show_time};
use burstline::{Error, GenerateOptions, Generated, Model, ReadOptions, Result, Source, Unit};
use clap::Args;

use super::Common;
use crate::answer::Answer;
use crate::page::Page;
use crate::reading;

#[derive(Args)]
pub struct Generate {
    /// A model file, or - for standard input
    model: PathBuf,
    /// The number of slots
    #[arg(long, value_name = "N", value_parser = parse_count, allow_hyphen_values = true)]
    slots: Option<u64>,
    /// The length instead, such as 10min
    #[arg(long, value_name = "TIME", value_parser = burstline::parse_time, allow_hyphen_values = true)]
    duration: Option<f64>,
    /// The file to write: .csv, .npy or .pcap [default: CSV on standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// For a .pcap, the length of each packet with its Ethernet header [default: 1500]
    #[arg(long, value_name = "BYTES", value_parser = parse_bytes, allow_hyphen_values = true)]
    packet_size: Option<u32>,
    /// For a .pcap, store only so much of each packet; 42 keeps the headers [default: all]
    #[arg(long, value_name = "BYTES", value_parser = parse_bytes, allow_hyphen_values = true)]
    snap_length: Option<u32>,
}

fn parse_count(text: &str) -> Result<u64> {
    let count = text.parse::<f64>().ok().filter(|count| count.fract() == 0.0 && *count >= 1.0);
    count.map(|count| count as u64).ok_or(Error::input("it must be a whole number, 1 or more"))
}

fn parse_bytes(text: &str) -> Result<u32> {
    let bytes = Unit::bytes().parse_amount(text)?;
    let whole = Some(bytes as u32).filter(|&whole| f64::from(whole) == bytes);
    whole.ok_or(Error::input("it must be a whole number of bytes, such as 1500"))
}

impl Generate {
    pub fn run(self, common: &Common) -> Result<Answer> {
        let inputs = reading::inputs(std::slice::from_ref(&self.model), common);
        let held = common.host.as_ref().and_then(|host| host.model.clone()).map(Source::Model);
        let source = held.map_or_else(|| open(&inputs, &ReadOptions::default(), None), Ok)?;
        let Source::Model(model) = source else {
            return Err(
                Error::input("this is a trace; make a model of it with `fit`").at(&inputs[0].name)
            );
        };
        let mut options = GenerateOptions::default();
        (options.slots, options.duration) = (self.slots, self.duration);
        options.output = self.output.filter(|path| path.as_os_str() != "-");
        (options.packet_size, options.snap_length) = (self.packet_size, self.snap_length);
        options.effort = common.effort();
        let (done, trace) = match &options.output {
            Some(output) => {
                reading::check_output(&inputs, output)?;
                (burstline::generate(&model, &options)?, None)
            }
            None if common.host.is_some() => {
                generate_in_memory(&model, &options).map(|(done, trace)| (done, Some(trace)))?
            }
            None if common.json => {
                return Err(Error::input("--json needs standard output; name a file with -o"));
            }
            None => return Ok(Answer::printed(burstline::generate(&model, &options)?.warnings)),
        };
        let describe = |page: &mut Page, done: &Generated| describe(page, done, &model);
        let mut answer = Answer::new(done.warnings.clone(), done, describe);
        answer.trace = trace;
        Ok(answer)
    }
}

fn describe(page: &mut Page, done: &Generated, model: &Model) {
    let (slot, duration) = (show_time(done.slot), show_time(done.duration));
    let drawn = format!("{} synthetic slots of {slot}, {duration}", done.slots);
    match &done.output {
        Some(output) => page.field("Wrote", format!("{output}: {drawn}")),
        None => page.field("Drew", drawn),
    }
    let [own, expected] = [done.mean_rate, model.mean_rate()].map(|r| done.unit.show_rate(r));
    page.field("Mean rate", format!("{own} in this sample, {expected} in the model"));
    if let Some(capture) = &done.capture {
        let (count, size) = (capture.packets, capture.packet_size);
        page.field("Packets", format!("{count} of {size} bytes, {} bytes in all", capture.bytes));
    } else if done.format == "npy" {
        page.field("Note", format!("the array holds no times; read it with --slot {}", done.slot));
    }
}
