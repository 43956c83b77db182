//! `burstline generate`

use std::path::PathBuf;

use burstline::{Cause, Error, GenerateOptions, Input, Model, Result, Unit, check_outputs};
use clap::Args;

use crate::options::{self, Common, HELP_LAYOUT, MORE};
use crate::reply::Reply;

const EXAMPLE: &str = "\
Example:
  burstline generate uplink.json --duration 10min -o synthetic.csv";

#[derive(Args)]
#[command(help_template = HELP_LAYOUT, before_help = EXAMPLE)]
pub struct GenerateArgs {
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
    #[arg(long, value_name = "BYTES", value_parser = parse_bytes, allow_hyphen_values = true, help_heading = MORE, hide_short_help = true)]
    packet_size: Option<u32>,
    /// For a .pcap, store only so much of each packet; 42 keeps the headers [default: all]
    #[arg(long, value_name = "BYTES", value_parser = parse_bytes, allow_hyphen_values = true, help_heading = MORE, hide_short_help = true)]
    snap_length: Option<u32>,
}

fn parse_count(text: &str) -> Result<u64> {
    let count = text.parse::<f64>().ok().filter(|count| count.fract() == 0.0 && *count >= 1.0);
    count
        .map(|count| count as u64)
        .ok_or(Error::new(Cause::BadOption, "it must be a whole number, 1 or more"))
}

fn parse_bytes(text: &str) -> Result<u32> {
    let bytes = Unit::bytes().parse_amount(text)?;
    let whole = Some(bytes as u32).filter(|&whole| f64::from(whole) == bytes);
    whole.ok_or(Error::new(Cause::BadOption, "it must be a whole number of bytes, such as 1500"))
}

impl GenerateArgs {
    pub fn run(self, common: &Common) -> Result<Reply> {
        let inputs = [Input::file(&self.model)];
        let model = Model::from_inputs(&inputs)?;
        let mut options = GenerateOptions::default();
        (options.slots, options.duration) = (self.slots, self.duration);
        options.output = options::file(self.output.as_deref()).map(PathBuf::from);
        (options.packet_size, options.snap_length) = (self.packet_size, self.snap_length);
        options.effort = common.effort();
        match &options.output {
            Some(output) => {
                check_outputs(&inputs, [output])?;
                Ok(Reply::new(burstline::generate(&model, &options)?))
            }
            None if common.json => Err(Error::new(
                Cause::BadOption,
                "--json needs standard output; name a file with -o",
            )),
            // The library streams the table to standard output itself.
            None => Ok(Reply::table(
                burstline::generate(&model, &options)?,
                |_, _| Ok(()),
                |it| it.answer().into(),
            )),
        }
    }
}
