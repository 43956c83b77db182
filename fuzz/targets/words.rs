//! The values of options, and model files.
#![no_main]

use std::fmt::Write;
use std::sync::LazyLock;

use burstline::Setting::*;
use burstline::{Argument, Input};
use burstline_fuzz::ask;

/// Four weeks, at four polls a day.
static POLLS: LazyLock<String> = LazyLock::new(|| {
    let mut text = String::from("time,rate (Mbit/s)\n");
    for poll in 0..112 {
        writeln!(text, "{},{}", 1_736_121_600 + 21_600 * poll, 100 + poll * 7 % 50).unwrap();
    }
    text
});

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((&pick, bytes)) = data.split_last() else { return };
    let options = [
        Add, Ahead, Buffer, Capacity, Column, Confidence, Delay, From, Growth, LeadTime, Limit,
        LinkRates, Slot, Speed, Target, To, Unit, Src, Dscp, Overhead,
    ];
    match options.get(usize::from(pick % 32)) {
        Some(&option) => {
            let word = Argument::text(option, &*String::from_utf8_lossy(bytes));
            let polls = Input::bytes("polls", POLLS.as_bytes());
            ask("forecast", vec![polls], &[Argument::text(Capacity, "200Mbps"), word]);
        }
        None => ask("inspect", vec![Input::bytes("model", bytes)], &[]),
    }
});
