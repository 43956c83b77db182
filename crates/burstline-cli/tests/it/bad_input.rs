//! Bad input ends with status 2 and its cause.

use crate::desk::{BURSTS, Desk};

#[test]
fn a_bad_file_is_named() {
    let desk = Desk::new();
    desk.write("empty.txt", "");
    desk.write("noise.bin", [0u8, 159, 146, 150, 0, 1, 2, 3].repeat(20));
    desk.write("cut.json", &BURSTS[..90]);
    for name in ["missing.pcap", "empty.txt", "noise.bin", "cut.json"] {
        desk.assert_refused(&format!("size {name} --buffer 1"), name);
    }
}

#[test]
fn a_bad_model_names_its_key() {
    let desk = Desk::new();
    for (good, bad, cause) in [
        ("\"shape\": 1.5", "\"shape\": 2", "shape"),
        ("\"shape\": 1.5", "\"shape\": \"NaN\"", "shape"),
        ("\"shape\": 1.5", "\"shape\": 1.5, \"shape\": 1.6", "twice"),
        ("\"shape\": 1.5", "\"shape\": 1.5, \"colour\": 1", "colour"),
        ("\"arrival_rate\": 10", "\"arrival_rate\": -1", "arrival_rate"),
        ("\"burst_rate\": 1", "\"burst_rate\": 1e300", "burst_rate"),
        ("\"slot\": 1", "\"slot\": 0", "slot"),
        ("\"format\": 1", "\"format\": 3", "newer"),
        ("ppbp", "poisson", "poisson"),
    ] {
        desk.write("bad.json", BURSTS.replace(good, bad));
        desk.assert_refused("inspect bad.json", cause);
    }
}

#[test]
fn a_bad_option_is_named() {
    let desk = Desk::new();
    for (arguments, cause) in [
        ("size bursts.json --delay 1s --buffer 5", "--delay"),
        ("size bursts.json --delay -1s", "delay"),
        ("size bursts.json --delay 5kB", "delay"),
        ("size bursts.json --buffer NaN", "buffer"),
        ("size bursts.json --buffer 5ms", "buffer"),
        ("size bursts.json --buffer 1 --target 0", "target"),
        ("size bursts.json --buffer 1 --target 1.5", "target"),
        ("size bursts.json --buffer 1 --horizon 1ms", "horizon"),
        ("size bursts.json --capacity 20/s", "overloaded"),
        ("overflow bursts.json --capacity inf --buffer 1", "capacity"),
        ("overflow bursts.json --capacity 40/s --buffer 1 --precision 0", "precision"),
        ("overflow bursts.json --capacity 40/s --buffer 1 --method replay", "simulate"),
        ("generate bursts.json --slots 0", "slots"),
        ("fit bursts.json", "model"),
    ] {
        desk.assert_refused(arguments, cause);
    }
}

#[test]
fn an_input_is_never_written_over() {
    let desk = Desk::new();
    desk.assert_refused("generate bursts.json --slots 5 -o ./bursts.json", "bursts.json");
    assert_eq!(desk.read("bursts.json"), BURSTS);
}

#[test]
fn a_message_names_no_option_that_its_command_lacks() {
    let desk = Desk::new();
    let files = [
        ("short.csv", "time,bytes\n0,1\n1,5\n2,3\n"),
        ("several.csv", "time,a,b\n0,1,2\n1,5,3\n2,3,1\n"),
        ("typo.csv", "time,bytes\n0,1\n1,5\n2,2OO\n3,4\n"),
        ("dates.csv", "time,bytes\n01/03/2024,1\n02/03/2024,4\n03/03/2024,2\n"),
        ("rising.txt", "1\n2\n4\n7\n9\n"),
        ("net.csv", "source,target\nA,B\n"),
        ("bursts.json", BURSTS),
    ];
    files.iter().for_each(|(name, content)| desk.write(name, content));
    let mut named = 0;
    for job in [
        "size",
        "forecast",
        "network net.csv",
        "overflow --capacity 40/s --buffer 1",
        "microbursts --capacity 1Gbps --buffer 1kB",
        "plan --copies 1 --no-gaussian-rule",
        "backtest",
        "inspect --capacity 9/s",
        "fit",
        "generate --slots 3",
        "bin",
    ] {
        let help = desk.text(&format!("{} --help", job.split(' ').next().unwrap()));
        let is_offered = |option: &str| {
            help.lines().any(|line| {
                let mut words = line.split_whitespace().skip_while(|word| word.ends_with(','));
                line.starts_with("  ")
                    && !line.starts_with("        ")
                    && words.next() == Some(option)
            })
        };
        for (name, _) in files {
            let message = String::from_utf8(desk.run(&format!("{job} {name}")).stderr).unwrap();
            // Another command's option stands with that command, between backticks.
            let own: String = message.split('`').step_by(2).collect();
            let words = own.split(|letter: char| letter != '-' && !letter.is_alphabetic());
            for option in words.filter(|word| word.starts_with("--")) {
                assert!(is_offered(option), "{job} {name}: {message}");
                named += 1;
            }
        }
    }
    assert!(named > 50, "{named}");
}

#[test]
#[cfg(target_os = "linux")]
fn running_out_of_memory_ends_with_a_message_and_no_file() {
    let desk = Desk::new();
    desk.write("long.csv", "time,bytes\n0,1\n49000000,5\n");
    let job = "bin long.csv --as events --slot 1s --threads 1 -o slots.csv";
    let line = format!("ulimit -v 300000; exec '{}' {job}", env!("CARGO_BIN_EXE_burstline"));
    let mut shell = std::process::Command::new("sh");
    let output = shell.args(["-c", &line]).current_dir(desk.path("")).output().unwrap();
    let message = String::from_utf8_lossy(&output.stderr);
    assert_eq!(output.status.code(), Some(1), "{message}");
    assert!(
        message.starts_with("error: out of memory") && message.lines().count() == 1,
        "{message}"
    );
    assert!(!desk.path("slots.csv").exists());
}
