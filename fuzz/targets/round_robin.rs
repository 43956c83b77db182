//! RRD files and MRTG logs, and the choice among their archives.
#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| burstline_fuzz::read(
    data,
    &[
        |options| options.column = Some("1".into()),
        |options| options.column = Some("2".into()),
        |options| options.column = Some("out".into()),
        |options| options.last = Some(600.0),
        |options| options.last = Some(1e8),
        |options| options.from = Some(1.7e9),
        |options| options.from = Some(60.0),
        |options| options.to = Some(1_735_690_000.0),
        |options| options.slot = Some(900.0),
        |options| options.unit = Some("bits".into()),
    ]
));
