//! Pipes, and files that are written whole or not at all.

use std::io::{Read, Write};
use std::process::Stdio;

use crate::desk::Desk;

const PACKETS: &str = "time,bytes\n0.0,100\n0.4,50\n2.5,200\n";

fn names(desk: &Desk) -> Vec<String> {
    let entries = std::fs::read_dir(desk.path("")).unwrap();
    let mut names: Vec<_> =
        entries.map(|e| e.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

#[test]
fn standard_input_is_binned_to_standard_output() {
    let desk = Desk::new();
    let mut command = desk.command("bin - --slot 1s");
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    child.stdin.take().unwrap().write_all(PACKETS.as_bytes()).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!(output.stdout, b"time,amount (bytes)\n0,150\n1,0\n2,200\n");
    assert!(String::from_utf8_lossy(&output.stderr).contains("3 events"));
}

#[test]
fn a_closed_pipe_ends_the_command_quietly() {
    let desk = Desk::new();
    desk.write("packets.csv", PACKETS);
    for arguments in ["bin packets.csv --slot 10us", "bin packets.csv --slot 10us --json"] {
        let mut command = desk.command(arguments);
        let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
    }
}

#[test]
fn an_input_is_never_written_over_or_counted_twice() {
    let desk = Desk::new();
    desk.write("packets.csv", PACKETS);
    desk.assert_refused("bin packets.csv -o ./packets.csv", "this is an input");
    desk.assert_refused("bin packets.csv ./packets.csv", "twice");
    assert_eq!(desk.read("packets.csv"), PACKETS);
    assert_eq!(names(&desk), ["bursts.json", "packets.csv"]);
}

/// A limit on the size of files stands in for a full disk where its signal is ignored, and for
/// Ctrl-C where the signal kills the command in the middle of a write.
#[cfg(unix)]
#[test]
fn a_failed_or_killed_write_leaves_the_old_file_and_no_draft() {
    let desk = Desk::new();
    desk.write("packets.csv", PACKETS);
    desk.write("out.csv", "old");
    for (trap, status) in [("trap '' XFSZ;", Some(1)), ("", None)] {
        let script = format!(
            "{trap} ulimit -c 0; ulimit -f 100; exec \"$0\" bin packets.csv --slot 10us -o out.csv"
        );
        let mut shell = std::process::Command::new("sh");
        shell.args(["-c", &script, env!("CARGO_BIN_EXE_burstline")]).current_dir(desk.path(""));
        assert_eq!(shell.output().unwrap().status.code(), status);
        assert_eq!(desk.read("out.csv"), "old");
        assert_eq!(names(&desk), ["bursts.json", "out.csv", "packets.csv"]);
    }
    desk.text("bin packets.csv --slot 2s -o out.csv");
    assert_eq!(desk.read("out.csv"), "time,amount (bytes)\n0,150\n2,200\n");
}
