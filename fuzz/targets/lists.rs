//! A network's links in every format, a list of capacities, and the links within one export.
#![no_main]

use burstline::{Argument, Input, Setting};
use burstline_fuzz::ask;

const DEMANDS: &str = "time,A>B (bit/s),B>C (bit/s)\n0,5,1\n300,7,2\n600,4,9\n";

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((pick, bytes)) = data.split_last() else { return };
    let file = Input::bytes("file", bytes);
    let demands = Input::bytes("demands", DEMANDS);
    let each = || Argument::text(Setting::Each, "true");
    match pick % 4 {
        0 => ask("network", vec![file, demands], &[Argument::text(Setting::Failures, "all")]),
        1 => ask("network", vec![file], &[Argument::input(Setting::Counters, demands)]),
        2 => ask("forecast", vec![demands], &[each(), Argument::input(Setting::Capacities, file)]),
        _ => ask("forecast", vec![file], &[each()]),
    }
});
