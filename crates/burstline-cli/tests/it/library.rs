//! The command gives what the library does. The Python tests compare Python with the command.

use burstline::{
    BacktestOptions, BinRequest, FitOptions, Input, InspectOptions, OverflowOptions, PlanOptions,
    ReadOptions, SizeOptions, SizeRequest, Source, Spelling, Study, Trace, size_each, work,
};
use serde::Serialize;
use serde_json::Value;

use crate::desk::Desk;

fn json(found: burstline::Result<impl Serialize>) -> Value {
    serde_json::to_value(Spelling::Command.apply(found.unwrap())).unwrap()
}

#[test]
fn a_study_gives_the_json_of_each_command() {
    let desk = Desk::new();
    desk.text("generate bursts.json --slots 2000 -o trace.csv");
    let path = desk.path("trace.csv");
    let study = Study::new(Source::Trace(Trace::read(&[&path], &ReadOptions::default()).unwrap()));
    let mut size = SizeOptions::default();
    size.delay = Some(3.0);
    size.effort.seed = 7;
    let mut overflow = OverflowOptions::default();
    overflow.capacity = 40.0;
    overflow.buffers = vec![20.0];
    let mut plan = PlanOptions::default();
    plan.size = size.clone();
    plan.growth = Some(0.3);
    plan.years = 1;
    let mut backtest = BacktestOptions::default();
    backtest.size = size.clone();
    backtest.folds = 1;
    let mut bin = BinRequest::default();
    bin.files.inputs.push(Input::file(&path));
    for (command, found) in [
        ("size --delay 3 --seed 7", json(study.size(&size))),
        ("size", json(study.size(&SizeOptions::default()))),
        ("overflow --capacity 40/s --buffer 20", json(study.overflow(&overflow))),
        ("plan --delay 3 --seed 7 --growth 30% --years 1", json(study.plan(&plan))),
        ("backtest --delay 3 --seed 7 --folds 1", json(study.backtest(&backtest))),
        ("inspect", json(study.inspect(&InspectOptions::default()))),
        ("fit", json(study.fit(&FitOptions::default()))),
        ("bin", json(burstline::bin(&bin))),
    ] {
        assert_eq!(desk.json(&format!("{command} trace.csv")), found, "{command}");
    }
}

#[test]
fn many_links_are_the_same_here_and_on_a_cluster() {
    let desk = Desk::new();
    let daily =
        |slot: u32| format!("{}\n", 100 + slot * slot % 17 + 200 * u32::from(slot % 96 < 32));
    desk.write("daily.txt", (0..1344).map(daily).collect::<String>());
    let names = ["daily.txt", "bursts.json", "lost.csv"];
    let inputs = names.map(|name| Input::file(desk.path(name)).named(name));
    let mut request = SizeRequest::default();
    request.files.inputs = inputs.into();
    request.figures.buffer = Some("20".into());
    request.options.horizon = Some(100.0);
    let here = size_each(&request).unwrap();
    assert!(here.rows().next().unwrap().sizing.unwrap().busy_period.is_some() && here.failed == 1);
    let command = format!("size --each {} --buffer 20 --horizon 100", names.join(" "));
    assert_eq!(desk.json(&command), json(Ok(&here)));
    let executor = |units: Vec<Vec<u8>>| units.iter().map(|unit| work(unit).unwrap()).collect();
    request.options.effort.on_cluster(executor);
    assert_eq!(size_each(&request).unwrap(), here);
}
