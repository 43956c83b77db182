//! Encodings, separators, numbers, units and dates, read in each of the ways that `--as` offers.
#![no_main]

use burstline::{DateOrder, DecimalMark, ReadAs};

libfuzzer_sys::fuzz_target!(|data: &[u8]| burstline_fuzz::read(
    data,
    &[
        |options| options.slot = Some(60.0),
        |options| options.read_as = Some(ReadAs::Events),
        |options| options.read_as = Some(ReadAs::Gaps),
        |options| options.read_as = Some(ReadAs::Flows),
        |options| options.read_as = Some(ReadAs::Amounts),
        |options| options.read_as = Some(ReadAs::Rates),
        |options| options.read_as = Some(ReadAs::Counter),
        |options| options.column = Some("2".into()),
        |options| options.column = Some("eth0".into()),
        |options| options.time_column = Some("1".into()),
        |options| options.time_column = Some("none".into()),
        |options| options.date_order = Some(DateOrder::DayFirst),
        |options| options.decimal = Some(DecimalMark::Comma),
        |options| options.unit = Some("Mbit/s".into()),
        |options| options.time_unit = Some(86_400.0),
        |options| options.speed = Some("100".into()),
        |options| options.count = true,
        |options| options.from = Some(2.0),
        |options| options.to = Some(100.0),
    ]
));
