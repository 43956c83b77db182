//! Series that lie deep in JSON and XML.

use super::*;

/// Writes the times `T0`, `T1` and `T2`, a minute apart.
fn dated(file: &str) -> String {
    let time = |n: u64| (1_715_644_800 + 60 * n).to_string();
    (0..3).fold(file.to_owned(), |file, n| file.replace(&format!("T{n}"), &time(n)))
}

#[test]
fn a_series_is_found_in_any_shape() {
    for file in [
        r#"[{"target":"rx","datapoints":[[5,T0],[null,T1],[4,T2]]}]"#,
        r#"[{"metric":"rx","tags":{"host":"a"},"dps":{"T0":5,"T1":null,"T2":4}}]"#,
        r#"{"series":[{"start":T0000,"end":T2000,"pointlist":[[T0000.0,5],[T1000.0,null],[T2000.0,4]]}]}"#,
        r#"{"results":[{"series":[{"columns":["time","rx"],"values":[[T0,5],[T1,null],[T2,4]]}]}]}"#,
        r#"{"frames":[{"schema":{"fields":[{"name":"Time"},{"name":"rx"}]},"data":{"values":[[T0,T1,T2],[5,null,4]]}}]}"#,
        r#"{"labels":["time","rx"],"data":[[T2,4],[T1,null],[T0,5]]}"#,
        r#"{"port":{"timestamps":[T0,T1,T2],"rx":[5,null,4]}}"#,
        r#"{"start":T0,"step":60,"rx":[5,null,4]}"#,
        r#"{"a":{"rows":[{"time":T0,"rx":5},{"time":T1}]}} {"a":{"rows":[{"time":T1},{"time":T2,"rx":4}]}}"#,
        r#"<?xml version="1.0"?><!-- <a> --><log><p time="T0" rx="5"/><p time="T1"/><p time='T2' rx="4"/></log>"#,
        "<log><n>a &amp; b</n><p><time>T0</time><rx>5</rx></p><p><time>T1</time><rx/></p>\
         <p><time>T2</time><rx><![CDATA[4]]></rx></p></log>",
    ] {
        let trace = read(dated(file), "as=amounts");
        assert_amounts(&trace, &[5.0, NAN, 4.0]);
        assert_eq!((trace.slot(), trace.origin().start), (60.0, 1_715_644_800.0), "{file}");
    }
}

#[test]
fn rrdtool_exports_rates_that_end_at_their_times() {
    let json = |data| {
        format!(
            r#"{{"meta":{{"start":T1,"end":T2,"step":60,"legend":["in","out"]}},"data":{data}}}"#
        )
    };
    let xml = |rows| {
        format!(
            "<xport><meta><start>T1</start><step>60</step><columns>2</columns><legend><entry>in</entry>\
             <entry>out</entry></legend></meta><data>{rows}</data></xport>"
        )
    };
    for file in [
        json("[[1.5e+09,1],[2e+00,1]]"),
        json("[[1.5e+09,1],[2e+00,1]]").replace("T1", "T0"),
        json(r#"[["T1",1.5e+09,1],["T2",2e+00,1]]"#),
        xml("<row><v>1.5e+09</v><v>1</v></row><row><v>2</v><v>NaN</v></row>"),
        xml("<row><t>T1</t><v>1.5e+09</v><v>1</v></row><row><t>T2</t><v>2</v><v>1</v></row>"),
    ] {
        let trace = read(dated(&file), "column=in");
        assert_amounts(&trace, &[9e10, 120.0]);
        assert_eq!(trace.origin().start, 1_715_644_800.0, "{file}");
    }
}

fn vnstat() -> String {
    let interface = |name: &str, rx: u32| {
        let rows = |times: [&str; 2]| {
            times.map(|t| format!(r#"{{"id":1,"timestamp":{t},"rx":{rx},"tx":1}}"#)).join(",")
        };
        format!(
            r#"{{"name":"{name}","created":{{"timestamp":T0}},"traffic":{{"total":{{"rx":99}},"fiveminute":[{}],"hour":[{}]}}}}"#,
            rows(["T0", "1715645100"]),
            rows(["T0", "1715648400"])
        )
    };
    let interfaces = [interface("eth0", 5), interface("eth1", 7), interface("lo", 2)].join(",");
    dated(&format!(r#"{{"jsonversion":"2","interfaces":[{interfaces}]}}"#))
}

#[test]
fn one_of_several_series_is_chosen_by_its_labels() {
    assert_ambiguous(vnstat(), "column=rx", Setting::Column, &["rx{eth0}", "rx{eth1}", "rx{lo}"]);
    for (column, slot) in [("rx{eth1}", 300.0), ("rx{name=eth1}", 300.0), ("rx{eth1,hour}", 3600.0)]
    {
        let trace = read(vnstat(), &format!("column={column}"));
        assert_amounts(&trace, &[7.0, 7.0]);
        assert_eq!((trace.slot(), trace.unit().name()), (slot, "bytes"));
    }
    assert_refused(vnstat(), "column=rx{eth9}", Cause::BadOption, &["rx{eth0}"]);
}

#[test]
fn every_series_that_is_listed_can_be_read() {
    let listed = listing::assert_same_as_alone(vnstat(), "");
    let firsts: Vec<f64> = listed.iter().map(|it| it.1.as_ref().unwrap().amounts()[0]).collect();
    assert_eq!(firsts, [5.0, 1.0, 7.0, 1.0, 2.0, 1.0]);
    assert_eq!(listed[2].0, "eth1: rx");
}

#[test]
fn azure_states_its_unit_and_its_interval() {
    let file = r#"{"interval":"PT1M","value":[{"name":{"value":"In"},"unit":"Bytes","timeseries":[{"data":[
        {"timeStamp":"2024-05-14T00:00:00Z"},{"timeStamp":"2024-05-14T00:01:00Z","average":2,"count":3},
        {"timeStamp":"2024-05-14T00:03:00Z","average":4,"count":2}]}]}]}"#;
    let trace = read(file, "");
    assert_amounts(&trace, &[NAN, 6.0, NAN, 8.0]);
    assert_eq!(trace.unit().name(), "bytes");
}

#[test]
fn a_document_that_is_cut_gives_its_whole_rows() {
    for file in [
        r#"[{"datapoints":[[5,T0],[3,T1],[4,17156"#,
        "<a><p><time>T0</time><n>5</n></p><p><time>T1</time><n>3</n></p><p><time>T2</time><n>4",
    ] {
        let trace = read(dated(file), "as=amounts");
        assert_amounts(&trace, &[5.0, 3.0]);
        assert_eq!(reasons(&trace), ["cut_short"]);
    }
    assert_bad_line("<html>\n<p><br></p></html>", "", 2, &["web page"]);
    let unfilled = dated(r#"{"a":{"v":[[T0,T1,T2],[]]}}"#);
    assert_eq!(refusal(unfilled, "column=b").cause(), Cause::Unreadable);
    assert_refused("<a><b>5</b></a>", "", Cause::Unreadable, &["no list of rows"]);
}
