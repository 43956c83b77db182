//! `burstline generate`

use std::path::PathBuf;

use burstline::units::{self, show_time};
use burstline::{Error, GenerateOptions, ReadOptions, Result, Source, Unit};
use clap::Args;

use super::Common;
use crate::terminal;

#[derive(Args)]
pub struct Generate {
    /// A model file, or - for standard input
    model: PathBuf,
    /// The number of slots
    #[arg(long, value_name = "N", value_parser = parse_count, allow_hyphen_values = true)]
    slots: Option<u64>,
    /// The length instead, such as 10min
    #[arg(long, value_name = "TIME", value_parser = units::parse_time, allow_hyphen_values = true)]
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
    pub fn run(self, common: &Common) -> Result<()> {
        let paths = std::slice::from_ref(&self.model);
        let Source::Model(model) = Source::open(paths, &ReadOptions::default())? else {
            let message = "this is a trace; make a model of it with `burstline fit`";
            return Err(Error::input(message).at(self.model.display()));
        };
        let mut options = GenerateOptions::default();
        (options.slots, options.duration) = (self.slots, self.duration);
        options.output = self.output.filter(|path| path.as_os_str() != "-");
        (options.packet_size, options.snap_length) = (self.packet_size, self.snap_length);
        options.effort = common.effort();
        match &options.output {
            Some(output) => crate::reading::protect(paths, output)?,
            None if common.json => {
                return Err(Error::input("--json needs standard output; name a file with -o"));
            }
            None => {}
        }
        let done = burstline::generate(&model, &options)?;
        drop(options);
        let Some(output) = &done.output else {
            terminal::warn(&done.warnings);
            return Ok(());
        };
        terminal::print(common.json, &done, &done.warnings, |page| {
            let (slot, duration) = (show_time(done.slot), show_time(done.duration));
            page.field(
                "Wrote",
                format!("{output}: {} synthetic slots of {slot}, {duration}", done.slots),
            );
            let [own, expected] =
                [done.mean_rate, model.mean_rate()].map(|r| done.unit.show_rate(r));
            page.field("Mean rate", format!("{own} in this sample, {expected} in the model"));
            if let Some(capture) = &done.capture {
                let (count, size) = (capture.packets, capture.packet_size);
                page.field(
                    "Packets",
                    format!("{count} of {size} bytes, {} bytes in all", capture.bytes),
                );
            } else if done.format == "npy" {
                let slot = done.slot;
                page.field("Note", format!("the array holds no times; read it with --slot {slot}"));
            }
        })
    }
}
