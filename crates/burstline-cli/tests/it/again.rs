//! A job that is run again, with its outputs among its inputs.

use std::fs::File;

use crate::desk::Desk;

/// A folder with three weeks of hourly polls for two links.
fn fleet() -> Desk {
    let desk = Desk::new();
    std::fs::create_dir(desk.path("links")).unwrap();
    for (name, level) in [("A>B", 100), ("B>A", 300)] {
        let row =
            |hour: u64| format!("{},{}\n", 1_736_121_600 + 3600 * hour, level + hour * 7 % 50);
        let rows: String = (0..504).map(row).collect();
        desk.write(&format!("links/{level}.csv"), format!("time,{name} (Mbit/s)\n{rows}"));
    }
    desk.write("net.csv", "source,target\nA,B\n");
    desk
}

#[test]
fn a_second_run_gives_what_the_first_did() {
    for job in [
        "size --each links",
        "forecast --each links --report links/page.html --metrics links/fleet.prom",
        "network net.csv links --report links/page.html",
        "size --sum links --report links/page.html",
        "forecast --sum links",
        "plan --sum links --copies 2 --no-gaussian-rule",
        "backtest --sum links",
        "inspect --sum links --at 1h",
        "overflow --sum links --capacity 1Gbps --buffer 0",
    ] {
        let desk = fleet();
        let run = || (desk.text(&format!("{job} -o links/out.csv")), desk.read("links/out.csv"));
        assert_eq!(run(), run(), "{job}");
    }
}

#[test]
fn a_pattern_a_redirection_and_a_list_in_the_folder_add_no_link() {
    let desk = fleet();
    let first = desk.text("size --each links --csv");
    let out = File::create(desk.path("links/out.csv")).unwrap();
    assert!(desk.command("size --each links --csv").stdout(out).output().unwrap().status.success());
    assert_eq!(desk.read("links/out.csv"), first);
    desk.text("size --each links/100.csv links/300.csv links/out.csv -o links/out.csv");
    assert_eq!(desk.read("links/out.csv"), first);

    desk.write("links/speeds.csv", "name,capacity\n100,1Gbps\n");
    let found = desk.json("forecast --each links --capacities links/speeds.csv");
    assert_eq!(found["rows"].as_array().unwrap().len(), 2);
}

#[test]
fn saved_json_adds_no_link() {
    let desk = fleet();
    let first = desk.text("size --each links");
    for job in ["size --each", "forecast --each", "backtest --each", "size --sum", "inspect --sum"]
    {
        desk.write("links/saved.json", desk.run(&format!("{job} links --json")).stdout);
        assert_eq!(desk.text("size --each links"), first, "{job}");
    }
}

#[test]
fn traffic_in_the_folder_is_never_written_over() {
    let desk = fleet();
    desk.write("links/own.csv", "time,bytes,warnings\n0,1,0\n1,5,0\n");
    desk.assert_refused("size --each links -o links/own.csv", "this is an input");
    desk.assert_refused("size --each links -o links/100.csv", "this is an input");
}
