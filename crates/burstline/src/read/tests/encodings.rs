//! Text that is not UTF-8 gives the right figures, or a message that names the cause.

use super::writers::windows_1252;
use super::*;
use crate::effort::Effort;
use crate::read::{Input, Listed, read_each, read_each_pair};

const REMEDY: &str = "save the file as UTF-8";
const TOWNS: &str = "time,town,bytes\n0,Zürich,5\n0,Zörich,1\n1,Zürich,4\n1,Zörich,2\n\
                     2,Zürich,6\n2,Zörich,1\n";

fn from_excel(text: &str) -> Input {
    Input::bytes("file", windows_1252(text))
}

#[test]
fn the_figures_in_a_code_page_are_read() {
    for file in [
        "Débit réseau\n\nHeure;Reçu\n0;1\u{a0}250,5\n60;900\n120;3\u{a0}000\n",
        "time (µs),size\n0,1250.5\n60000000,900\n120000000,3000\n",
        "time,size\nµs,kB\n0,1.2505\n60000000,0.9\n120000000,3\n",
        "time,size\n0 µs,1.2505\u{a0}kB\n60000000 µs,900\u{a0}B\n120000000 µs,3\u{a0}kB\n",
        "time\u{a0}min,Größe\u{a0}kB\n0,1.2505\n1,0.9\n2,3\n",
        "Zeit;Menge\n5. März 2024 10:00;1250,5\n5. März 2024 10:01;900\n5. März 2024 10:02;3000\n",
        "<a n='ü'><p time='0' n='1250.5'/><p time='60' n='900'/><p time='120' n='3000'/></a>",
        r#"[{"time":0,"größe":1250.5},{"time":60,"größe":900},{"time":120,"größe":3000}]"#,
    ] {
        let trace = read(windows_1252(file), "");
        assert_amounts(&trace, &[1250.5, 900.0, 3000.0]);
        assert_eq!(trace.slot(), 60.0, "{file}");
    }
    assert_eq!(read(windows_1252("time,Débit\n0,5\n1,4\n"), "").unit().name(), "units");
}

#[test]
fn a_cell_that_could_mean_two_things_is_refused() {
    // The lost byte may as well have been a no-break space.
    assert_bad_line(windows_1252("time,n\n0,5\n1,4\n2µs,6\n3,5\n"), "", 4, &[REMEDY]);
}

#[test]
fn a_name_that_is_asked_for_and_cannot_be_read_gives_the_cause() {
    let columns = windows_1252("time,Größe,Zahl\n0,5,1\n1,4,2\n");
    assert_refused(&columns, "column=Größe", Cause::BadOption, &[REMEDY]);
    assert_amounts(&read(&columns, "column=2"), &[5.0, 4.0]);
    for wanted in ["column=Zürich", "column=bytes{town=Zürich}"] {
        assert_refused(windows_1252(TOWNS), wanted, Cause::Unreadable, &[REMEDY]);
    }
}

#[test]
fn series_whose_names_cannot_be_read_stay_apart_and_say_so() {
    let all = read_each(&from_excel(TOWNS), &options("as=amounts"), &Effort::default()).unwrap();
    let traces: Vec<Trace> = all.into_iter().map(|it| it.into_trace().unwrap()).collect();
    assert_eq!(Vec::from_iter(traces.iter().map(|it| it.origin().total)), [15.0, 4.0]);
    assert!(traces.iter().all(|trace| reasons(trace) == ["unreadable_name"]));
}

#[test]
fn a_name_that_must_match_another_is_refused() {
    let capacities = Listed::read(&from_excel("name,capacity\nBern,1Gbps\nZürich,1Gbps\n"), None);
    let error = capacities.unwrap_err();
    assert!(error.to_string().contains(REMEDY) && error.place().line == Some(3), "{error}");
    let demands = from_excel("time,Bern>Zürich,Zürich>Bern\n0,5,1\n1,4,2\n");
    let pairs = read_each_pair(&demands, &options(""), &Effort::default());
    assert!(pairs.is_err_and(|error| error.to_string().contains(REMEDY)));
}

#[test]
fn wide_text_with_no_mark_is_refused() {
    let text = "time,bytes\n0,5\n1,4\n";
    let utf16: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let marked = format!("\u{feff}{text}");
    let utf32: Vec<u8> = marked.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect();
    for file in [utf16, utf32] {
        assert_refused(file, "", Cause::Unreadable, &["UTF-16 or UTF-32 as UTF-8"]);
    }
}
