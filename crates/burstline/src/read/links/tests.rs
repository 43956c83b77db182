//! Series become links with their directions and names, and links add up. All samples are synthetic.

use super::*;
use crate::error::{Cause, Setting};
use crate::numeric::random::Random;
use crate::read::bytes::pipe::Pipe;
use crate::read::{Content, ReadAs};
use crate::trace::Trace;
use crate::units::Unit;

const START: i64 = 1_736_121_600;

fn amounts() -> ReadOptions {
    ReadOptions { read_as: Some(ReadAs::Amounts), ..ReadOptions::default() }
}

/// A table with these rows at each of four times.
fn table(name: &str, header: &str, rows: &[&str]) -> Input {
    let at = |time: i64| rows.iter().map(move |row| format!("{},{row}\n", START + 300 * time));
    Input::bytes(name, format!("time,{header}\n{}", (0..4).flat_map(at).collect::<String>()))
}

/// The first amount of each direction.
fn firsts(trace: Trace) -> Vec<f64> {
    trace.into_directions().iter().map(|queue| queue.amounts()[0]).collect()
}

fn listed(inputs: &[Input]) -> String {
    let all = LinkFiles::among(inputs);
    let links =
        all.iter().flat_map(|it| read_links(it, &amounts(), &Effort::default()).unwrap().all);
    let shown =
        |link: Link| format!("{} {:?}", link.id.name.clone(), firsts(link.into_trace().unwrap()));
    Vec::from_iter(links.map(shown)).join("; ")
}

fn one(inputs: &[Input], options: &ReadOptions) -> Result<Vec<f64>> {
    read_link(inputs, options, &Effort::default()).and_then(Content::into_trace).map(firsts)
}

#[test]
fn every_usual_pair_of_titles_is_one_link_with_inbound_first() {
    for header in [
        "out,in",
        "TX,RX",
        "ifHCOutOctets,ifHCInOctets",
        "OUTOCTETS,INOCTETS",
        "traffic_out,traffic_in",
        "ds1,ds0",
        "bytes_sent,bytes_recv",
        "Traffic in bytes (out),Traffic in bytes (in)",
        "Outbound,Inbound",
        "txbytes,rxbytes",
    ] {
        let file = [table("file", header, &["2,1"])];
        assert_eq!(listed(&file), "file [1.0, 2.0]", "{header}");
        assert_eq!(one(&file, &amounts()).unwrap(), [1.0, 2.0], "{header}");
    }
}

#[test]
fn links_are_named_as_people_would_and_other_words_make_no_pair() {
    for (header, rows, links) in [
        ("a in,b in,a out,b out", &["1,2,3,4"][..], "a [1.0, 3.0]; b [2.0, 4.0]"),
        ("inside,outside", &["1,2"], "inside [1.0]; outside [2.0]"),
        ("site-in,site-tx", &["1,2"], "site-in [1.0]; site-tx [2.0]"),
        ("day (bytes),night (bytes)", &["1,2"], "day [1.0]; night [2.0]"),
        ("interface,host,rx,tx", &["a,r1,1,2", "b,r1,3,4"], "r1 a [1.0, 2.0]; r1 b [3.0, 4.0]"),
        ("link,direction,bytes", &["a,out,1", "a,in,2", "b,in,3"], "a [2.0, 1.0]; b in [3.0]"),
        ("port,in,out", &["fw-in,1,2", "fw-out,3,4"], "fw-in [1.0, 2.0]; fw-out [3.0, 4.0]"),
        ("in,out,total,errors_in,errors_out", &["1,2,3,4,5"], "file [1.0, 2.0]"),
        ("in,out,drop box", &["1,2,3"], "file [1.0, 2.0]; drop box [3.0]"),
    ] {
        assert_eq!(listed(&[table("file", header, rows)]), links, "{header}");
    }
}

#[test]
fn directions_may_lie_in_two_files_and_a_link_may_span_several() {
    let files = [table("p/eth0-out.csv", "bytes", &["2"]), table("p/eth0-in.csv", "bytes", &["1"])];
    assert_eq!(listed(&files), "p/eth0.csv [1.0, 2.0]");
    assert_eq!(one(&files, &amounts()).unwrap(), [1.0, 2.0]);

    let month = |name, first: i64| {
        let rows = (first..first + 4).map(|slot| format!("{},{slot},7\n", START + 300 * slot));
        Input::bytes(name, format!("time,in,out\n{}", rows.collect::<String>()))
    };
    let joined = read_link(&[month("may", 0), month("june", 4)], &amounts(), &Effort::default());
    let queues = joined.and_then(Content::into_trace).unwrap().into_directions();
    assert_eq!(Vec::from_iter(queues.iter().map(|it| it.origin().total)), [28.0, 56.0]);
}

#[test]
fn the_column_chooses_a_link_or_one_direction() {
    let file = [table("file", "host,interface,in,out", &["r1,a,1,2", "r1,b,3,4"])];
    let with = |column: &str| one(&file, &ReadOptions { column: Some(column.into()), ..amounts() });
    for column in ["r1 b", "b", "{interface=b}"] {
        assert_eq!(with(column).unwrap(), [3.0, 4.0], "{column}");
    }
    assert_eq!(with("out{interface=b}").unwrap(), [4.0]);
    for error in [one(&file, &amounts()).unwrap_err(), with("c").unwrap_err()] {
        assert_eq!(error.option(), Some(Setting::Column));
        assert_eq!(error.choices(), ["r1 a", "r1 b"]);
    }
}

#[test]
fn a_pipe_is_read_again_for_its_two_directions() {
    let rows: String = (0..100_000).map(|time| format!("{time},1,2\n")).collect();
    let text = format!("time,in,out\n{rows}");
    let pipe = Pipe::new(std::io::Cursor::new(text));
    let input = Input { name: "pipe".into(), data: Data::Pipe(pipe) };
    let trace = read_link(&[input], &amounts(), &Effort::default()).and_then(Content::into_trace);
    let totals = trace.unwrap().into_directions().into_iter().map(|it| it.origin().total);
    assert_eq!(Vec::from_iter(totals), [1e5, 2e5]);
}

#[test]
fn a_sum_adds_slot_by_slot_whatever_the_phases_steps_and_units() {
    let mut random = Random::new(3, "test", 0);
    let mut draw = |count| Vec::from_iter((0..count).map(|_| (random.key() % 1000) as f64));
    let mut coarse = draw(40);
    coarse[7] = f64::NAN;
    let fine = draw(150);
    let late = draw(40);
    let polls = |name: &str, title: &str, first: i64, step: i64, values: &[f64]| {
        let times = (0..).map(|slot| (START + first + slot * step) * 1_000_000_000);
        Input::series(name, title, times.zip(values.iter().copied()))
    };
    let inputs = [
        polls("coarse", "bytes", 0, 300, &coarse),
        polls("fine", "bits", 610, 60, &fine),
        polls("late", "bytes", 100, 300, &late),
    ];
    let sum =
        read_sum(&inputs, &ReadOptions { sum: true, ..amounts() }, &Effort::default()).unwrap();
    assert_eq!((sum.unit(), sum.amounts().len()), (&Unit::bytes(), 40));
    for (slot, &found) in sum.amounts().iter().enumerate() {
        if (2..32).contains(&slot) && slot != 7 {
            let bits: f64 = fine[5 * (slot - 2)..][..5].iter().sum();
            assert_eq!(found, coarse[slot] + bits / 8.0 + late[slot], "{slot}");
        } else {
            assert!(found.is_nan(), "{slot}");
        }
    }
    assert!(sum.warnings().iter().any(|it| it.data().get("shortest") == Some(&"fine".into())));
}

#[test]
fn a_sum_keeps_its_directions_apart_and_refuses_what_would_be_wrong() {
    let summed = ReadOptions { sum: true, ..amounts() };
    let ports = table("file", "link,in,out", &["a,1,2", "b,30,40"]);
    assert_eq!(one(std::slice::from_ref(&ports), &summed).unwrap(), [31.0, 42.0]);
    for inputs in [
        vec![ports, table("other", "bytes", &["1"])],
        vec![table("file", "a,b,total", &["1,2,3"])],
        vec![table("a", "bytes", &["1"]), table("b", "packets", &["1"])],
        vec![table("a", "bytes", &["1"]), Input::bytes("b", "time,bytes\n0,1\n300,2\n")],
    ] {
        assert_eq!(one(&inputs, &summed).unwrap_err().cause(), Cause::WrongSource);
    }
}
