//! The report, and the diagnostics that it shows. Python's `test_size_page.py` tests it in a browser.

use crate::desk::{Desk, assert_near, number, warns};

/// Two weeks of five-minute slots, at about 300 from 09:00 to 17:00 and 100 otherwise.
fn office() -> Desk {
    let desk = Desk::new();
    let noise = r#"{"format": 1, "slot": 1, "unit": "bytes", "components": [
        {"type": "fgn", "hurst": 0.7, "variance": 100}]}"#;
    desk.write("noise.json", noise);
    desk.text("generate noise.json --slots 4032 -o noise.csv");
    let row = |(slot, line): (usize, &str)| {
        let level = if (108..204).contains(&(slot % 288)) { 300.0 } else { 100.0 };
        let noise: f64 = line.split(',').nth(1).unwrap().parse().unwrap();
        format!("{},{}\n", 1_700_006_400 + 300 * slot, level + noise)
    };
    let rows: String = desk.read("noise.csv").lines().skip(1).enumerate().map(row).collect();
    desk.write("office.csv", rows);
    desk
}

#[test]
fn the_busy_hours_are_named_and_sized_alone() {
    let desk = office();
    assert!(desk.text("inspect office.csv").contains("09:00 to 17:00 UTC each day"));
    // Half of the busy slots are above 300, where half of all slots are above only about 107.
    let found =
        desk.json("size office.csv --buffer 0 --target 0.5 --measure congestion --method replay");
    assert_near(&found["capacity"], 1.0, 0.02);
    assert_near(&found["busy_period"]["mean_rate"], 1.0, 0.02);
    assert_eq!(number(&found["busy_period"]["start"]), 1_700_006_400.0 + 9.0 * 3600.0);
    assert!(warns(&found, "not_stationary"));
    let overflow = desk.json("overflow office.csv --capacity 2 --buffer 0 --method replay");
    assert!(warns(&overflow, "not_stationary"));
}

#[test]
fn a_report_gives_the_printed_answer_and_does_not_depend_on_threads() {
    let desk = Desk::new();
    let pages = [1, 2].map(|threads| {
        let size = format!(
            "size bursts.json --delay 2 --horizon 200 --report page.html --threads {threads}"
        );
        let capacity = number(&desk.json(&size)["capacity"]);
        let page = desk.read("page.html");
        let headline = burstline::Unit::bytes().show_rate(capacity).replace(' ', "\u{a0}");
        assert!(page.contains(&format!(r#"class="size">{headline}<"#)));
        assert!(!page.contains("Not drawn"));
        page.replace(&format!("--threads {threads}"), "")
    });
    assert!(pages[0] == pages[1]);
}

#[test]
fn steady_traffic_gets_a_report_that_names_the_charts_it_lacks() {
    let desk = Desk::new();
    desk.write("steady.txt", "100\n".repeat(500));
    desk.text("size steady.txt --as amounts --buffer 0 --report page.html");
    let page = desk.read("page.html");
    assert!(page.contains("100\u{a0}units/s"));
    assert!(page.contains("Not drawn"));
    assert!(!page.contains("NaN"));
}

#[test]
fn a_report_never_replaces_an_input_and_needs_its_folder() {
    let desk = Desk::new();
    desk.assert_refused("size bursts.json --delay 2 --report ./bursts.json", "an input");
    desk.assert_refused("size bursts.json --delay 2 --report -", "goes to a file");
    desk.assert_refused("size bursts.json --delay 2 --report absent/page.html", "no such folder");
    assert_eq!(desk.read("bursts.json"), crate::desk::BURSTS);
}

#[test]
fn a_page_names_no_folder_from_the_command_line() {
    let desk = Desk::new();
    let polls = |day: u32| format!("{},{}\n", 1_736_121_600 + 86_400 * day, 500 + day % 7);
    let polls = format!("time,bit/s\n{}", (0..70).map(polls).collect::<String>());
    std::fs::create_dir_all(desk.path("ann/polls/r1")).unwrap();
    desk.write("ann/polls/r1/eth0.csv", &polls);
    desk.write("ann/polls/r1/eth1.csv", &polls);
    desk.write("ann/polls/junk.csv", "no numbers");
    desk.write("ann/speeds.csv", "name,capacity\neth0,1kbps\neth1,1 furlong\n");
    let page = |sources: &str| {
        desk.text(&format!("forecast {sources} --capacities ./ann/speeds.csv --report=ann/p.html"));
        let page = desk.read("ann/p.html");
        assert!(!page.to_lowercase().contains("ann/") && !page.contains("polls/"), "{page}");
        page
    };
    let of_folder = page("--each ann/polls");
    let command = "burstline forecast --each FOLDER --capacities speeds.csv --report p.html";
    assert!(of_folder.contains(command), "{of_folder}");
    assert!(of_folder.contains("r1/eth0.csv") && of_folder.contains("speeds.csv: line 3"));
    assert!(!page("--each ann/polls/r1/eth0.csv ann/polls/junk.csv").contains("r1/"));
    assert!(page("ann/polls/r1/eth0.csv").contains("for eth0.csv"));
}

#[test]
fn a_page_names_no_address_from_the_command_line() {
    let desk = Desk::new();
    desk.text("generate bursts.json --slots 50 -o port.pcap --packet-size 42");
    desk.text("size port.pcap --src 198.18.0.1 --slot 1 --buffer 0 --target 5% --method replay --report p.html");
    let page = desk.read("p.html");
    assert!(page.contains("--src ADDRESS") && !page.contains("198.18."));
}
