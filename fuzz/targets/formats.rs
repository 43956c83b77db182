//! JSON of every kind, XML, access logs, sysstat, rrdtool, nfdump, Zeek and .npy.
#![no_main]

use burstline::ReadAs;

libfuzzer_sys::fuzz_target!(|data: &[u8]| burstline_fuzz::read(
    data,
    &[
        |options| options.slot = Some(60.0),
        |options| options.read_as = Some(ReadAs::Events),
        |options| options.read_as = Some(ReadAs::Rates),
        |options| options.read_as = Some(ReadAs::Counter),
        |options| options.column = Some("2".into()),
        |options| options.column = Some("device=eth0".into()),
        |options| options.column = Some("reverse".into()),
        |options| options.column = Some("orig_bytes".into()),
        |options| options.column = Some("rx{eth0}".into()),
        |options| options.unit = Some("bits".into()),
        |options| options.count = true,
        |options| options.from = Some(2.0),
    ]
));
