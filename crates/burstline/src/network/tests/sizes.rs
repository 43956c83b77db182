//! Small networks whose answers can be worked out by hand.

use super::{loaded, request, run};
use crate::testing::assert_near;
use crate::{
    Failures, Input, LinkVerdict, Measure, Method, Source, Spelling, Summarize, WarningCode, size,
};

const TRIANGLE: &str = "source,target,capacity\nA,B,9.5\nB,C,100\nA,C,10\n";

fn codes(found: &crate::Network) -> Vec<WarningCode> {
    found.warnings.iter().map(|warning| warning.code).collect()
}

#[test]
fn traffic_splits_at_each_hop_and_not_over_whole_paths() {
    let links = "source,target\nS,A\nS,B\nA,C\nA,D\nB,E\nC,T\nD,T\nE,T\n";
    let found = run(links, &["source,target,amount\nS,T,12\n"], &request(Failures::None, 0.1));
    assert_eq!(loaded(&found.unwrap()), "S>A 6, S>B 6, A>C 3, A>D 3, B>E 6, C>T 3, D>T 3, E>T 6");
}

#[test]
fn parallel_links_share_the_traffic_and_fail_one_at_a_time() {
    let links = "source,target,weight\nA,B,1\nA,B,1\nA,B,5\n";
    let found = run(links, &["time,A>B\n0,8\n1,2\n2,4\n"], &request(Failures::Links, 0.1)).unwrap();
    assert_eq!(loaded(&found), "A>B #1 4, A>B #2 4");
    let worst = &found.links[0].worst;
    assert_eq!(worst.replay, 8.0);
    assert_eq!(worst.failure.to_string(), "link A-B #2");
    assert!(found.cut_off.is_empty() && found.links[4].worst.failure.nodes.is_empty());
}

#[test]
fn a_link_that_is_too_small_comes_first_with_its_cause() {
    let mut request = request(Failures::Links, 0.01);
    request.figures.link_rates = vec!["10".into(), "40".into(), "15".into()];
    let rows = (0..200).map(|slot| format!("{slot},{}\n", ["9,1", "2,7", "3,3"][slot % 3]));
    let found = run(TRIANGLE, &[&format!("time,A>B,A>C\n{}", rows.collect::<String>())], &request);
    let found = found.unwrap();
    let verdicts = [LinkVerdict::TooSmall, LinkVerdict::Enough, LinkVerdict::NoMargin];
    assert_eq!([0, 2, 4].map(|arc| found.links[arc].verdict.unwrap()), verdicts);
    let link = &found.links[0];
    assert_eq!(link.link_rate, Some(15.0));
    assert_eq!(link.sum_of_peaks, 16.0);
    assert_eq!(link.sum_of_peaks_link_rate, Some(40.0));
    let text = found.summary(Spelling::Rust).text(crate::Detail::Brief);
    let lines: Vec<_> =
        text.lines().map(|it| it.split_whitespace().collect::<Vec<_>>().join(" ")).collect();
    let finding = "1 of the 6 link directions is too small when any one link fails, and 1 more lacks a margin.";
    assert_eq!(lines[0], finding);
    assert!(
        lines[3].starts_with("A>B 9.5 units/s 10 units/s link A-C")
            && lines[3].ends_with("A>B 90 %"),
        "{text}"
    );
}

#[test]
fn one_link_gets_the_need_and_the_margin_that_size_gives() {
    let noise = crate::statistics::samples::white(1, 2000);
    let rows = noise.iter().enumerate().map(|(slot, it)| format!("{slot},{}\n", 100.0 + 10.0 * it));
    let table = format!("time,A>B\n{}", rows.collect::<String>());
    let mut request = request(Failures::None, 0.01);
    request.figures.buffer = None;
    request.options.size.delay = Some(0.1);
    let found = run("source,target\nA,B\n", &[&table], &request).unwrap();

    let source = Source::from_inputs(
        &[Input::bytes("", table)],
        &request.files.reading,
        &Default::default(),
    );
    let alone = crate::SizeOptions {
        delay: Some(0.1),
        target: 0.01,
        method: Method::Replay,
        ..Default::default()
    };
    let alone = size(&source.unwrap(), &alone).unwrap();
    assert_eq!(Some(found.links[0].replay), alone.replay);
    assert_eq!(found.links[0].recommended, alone.recommended);
    assert_eq!(found.measure, Measure::Overflow);
    assert_eq!(codes(&found), [WarningCode::BelowResolution]);
}

#[test]
fn a_node_that_is_misspelt_in_one_row_is_pointed_out() {
    let links = "source,target\nA,B\nB,C\nA.,C\n";
    let found = run(links, &["source,target,amount\nA,C,1\n"], &request(Failures::None, 0.1));
    let text = found.unwrap().summary(Spelling::Rust).text(crate::Detail::Brief);
    assert!(text.contains("Dead ends     A., with one link and no traffic"), "{text}");
}

#[test]
fn growth_compounds_and_needs_sense() {
    let grown = |growth, years: Option<f64>| {
        let mut request = request(Failures::None, 0.1);
        request.options.growth = growth;
        request.options.ahead = years.map(|years| years * crate::units::YEAR);
        run(TRIANGLE, &["time,A>B\n0,8\n1,2\n2,4\n"], &request)
    };
    assert_near(grown(Some(0.5), Some(2.0)).unwrap().links[0].replay, 18.0, 1e-12);
    assert_near(grown(Some(0.5), None).unwrap().links[0].sum_of_peaks, 12.0, 0.002);
    for (growth, years) in [(None, Some(1.0)), (Some(30.0), None), (Some(0.3), Some(99.0))] {
        assert!(grown(growth, years).is_err());
    }
}

#[test]
fn a_missing_slot_is_left_out_only_for_the_links_that_carry_its_demand() {
    let demands = "time,A>B,A>C\n0,9,\n1,2,4\n2,1,1\n3,4,3\n";
    let found =
        run("source,target\nA,B\nB,C\n", &[demands], &request(Failures::Links, 0.01)).unwrap();
    let link = &found.links[0];
    assert_eq!((link.replay, link.mean_rate), (7.0, 5.0));
    // With A>C cut off, the first slot is known again.
    assert_eq!(link.worst.replay, 9.0);
    assert_eq!(link.worst.failure.to_string(), "link B-C");
    assert_eq!(codes(&found), [WarningCode::CutOff, WarningCode::Gaps, WarningCode::TooShort]);
    assert_eq!(found.warnings[1].data()["demand"], "A>C");
}

#[test]
fn a_gap_in_one_demand_does_not_hide_what_the_others_need() {
    // A>B is missing from 20 slots. A>C sends `burst` in some of those, and otherwise 3.
    let sized = |capacity: u32, burst: u32, length: usize| {
        let row = |slot: usize| match slot {
            50..70 => format!("{slot},,{}\n", if slot < 50 + length { burst } else { 3 }),
            _ => format!("{slot},1,3\n"),
        };
        let demands = format!("time,A>B,A>C\n{}", (0..200).map(row).collect::<String>());
        let links = format!("source,target,capacity\nA,B,{capacity}\nB,C,\nA,C,\n");
        run(&links, &[&demands], &request(Failures::Links, 0.02)).unwrap()
    };
    let hidden = |found: &crate::Network| {
        found.warnings.iter().find(|it| it.data()["reason"] == "hidden_needs").cloned()
    };
    let found = sized(10, 30, 20);
    let link = &found.links[0];
    assert_eq!((link.replay, link.worst.replay), (1.0, 4.0));
    assert!(link.verdict == Some(LinkVerdict::TooSmall) && link.recommended > Some(30.0));
    let warning = hidden(&found).unwrap().message();
    assert!(warning.contains("A>B needs at least 30 units/s with link A-C failed"), "{warning}");
    let text = found.summary(Spelling::Rust).text(crate::Detail::Brief);
    assert!(text.contains("4 units/s (30 units/s with gaps)"), "{text}");
    let verdicts = [31, 1000].map(|capacity| sized(capacity, 30, 20).links[0].verdict.unwrap());
    assert_eq!(verdicts, [LinkVerdict::NoMargin, LinkVerdict::Enough]);
    // Quiet slots hide nothing, and neither does a burst that the target allows.
    for found in [sized(10, 2, 20), sized(10, 30, 3)] {
        assert!(hidden(&found).is_none() && found.links[0].verdict == Some(LinkVerdict::Enough));
    }
}

#[test]
fn a_failed_node_takes_its_own_demands_and_may_strand_others() {
    let demands = "source,target,amount\nA,B,1\nA,C,2\n";
    let found =
        run("source,target\nA,B\nB,C\n", &[demands], &request(Failures::Nodes, 0.1)).unwrap();
    let lost: Vec<_> = found
        .cut_off
        .iter()
        .map(|it| (&*it.failure.nodes[0], it.demands, it.own_demands))
        .collect();
    assert_eq!(lost, [("A", 2, 2), ("B", 2, 1), ("C", 1, 1)]);
    assert_eq!(found.warnings[0].data()["failure"], "node B");
}

#[test]
fn a_target_of_zero_is_met_in_every_slot() {
    let rows = (0..200).map(|slot| format!("{slot},{}\n", if slot == 70 { "12,1" } else { "2,3" }));
    let demands = format!("time,A>B,A>C\n{}", rows.collect::<String>());
    // A buffer of 4 takes that much of the one burst.
    for (buffer, need) in [("0", 13.0), ("4", 9.0)] {
        for measure in [Measure::Overflow, Measure::Congestion, Measure::Loss] {
            let mut request = request(Failures::Links, 0.0);
            request.figures.buffer = Some(buffer.into());
            request.options.size.measure = measure;
            let found = run(TRIANGLE, &[&demands], &request).unwrap();
            assert_near(found.links[0].worst.replay, need, 1e-6);
            assert!(found.links[0].recommended.is_some_and(|it| it > need && it.is_finite()));
            assert_eq!(codes(&found), []);
        }
    }
}
