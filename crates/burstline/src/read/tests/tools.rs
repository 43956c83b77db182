//! The tables of each tool in the list.

use super::*;

#[test]
fn zabbix_items_are_not_mixed() {
    let file = "itemid,clock,value,ns\n7,1715644800,5,900\n8,1715644830,1,20\n7,1715644860,3,400\n\
                8,1715644890,2,700\n7,1715644920,4,10\n";
    assert_refused(file, "", Cause::Ambiguous, &["several series", "{1=7}"]);
    assert_amounts(&read(file, "column={1=7} as=rates"), &[300.0, 180.0, 240.0]);
}

#[test]
fn influxdb_rows_are_chosen_by_several_labels() {
    let row = |n: u32| {
        let field = ["recv", "sent"][n as usize / 6];
        let host = n / 3 % 2;
        let second = n % 3;
        format!(",,0,2024-05-14T00:00:00Z,2024-05-14T00:00:0{second}Z,{},{field},h{host}\n", n * n)
    };
    let rows: String = (0..12).map(row).collect();
    let file =
        format!("#default,_result,,,,,,\n,result,table,_start,_time,_value,_field,host\n{rows}");
    assert_amounts(&read(&file, "column={_field=recv,host=h1} as=counter"), &[7.0, 9.0]);
    assert_refused(&file, "column=recv as=counter", Cause::Ambiguous, &["several series"]);
}

#[test]
fn tshark_states_its_intervals() {
    let file = "=======================\n| IO Statistics       |\n| Interval: 0.5 secs  |\n\
                |---------------------|\n|            |1       |\n| Interval   | Frames | Bytes |\n\
                |---------------------|\n| 0.0 <> 0.5 |      7 |   700 |\n| 0.5 <> 1.0 |      3 |   200 |\n\
                | 1.0 <> Dur |      4 |   300 |\n=======================\n";
    let trace = read(file, "");
    assert_amounts(&trace, &[700.0, 200.0, 300.0]);
    assert_eq!((trace.slot(), trace.unit().name(), codes(&trace)), (0.5, "bytes", vec![]));
}

#[test]
fn iperf2_ends_with_a_total() {
    let row = |(range, bytes): (&str, u32)| {
        format!("20240514000001,192.0.2.3,50412,192.0.2.9,5001,3,{range},{bytes},{}\n", bytes * 16)
    };
    let file = [("0.0-0.5", 5), ("0.5-1.0", 3), ("1.0-1.5", 4), ("0.0-1.5", 12)].map(row).concat();
    let trace = read(&file, "");
    assert_amounts(&trace, &[5.0, 3.0, 4.0]);
    assert_eq!((trace.slot(), trace.origin().skipped_rows), (0.5, 1));
    assert_amounts(&read(&file, "column=9"), &[40.0, 24.0, 32.0]);
}

#[test]
fn only_the_network_section_of_sysstat_is_read() {
    let sar = "Linux 6.1.0 (web1) \t05/14/2024 \t_x86_64_\t(8 CPU)\n\n\
        11:58:00 PM  CPU  %user\n11:59:00 PM  all  2.00\n\n\
        11:58:00 PM  IFACE  rxpck/s  rxkB/s  txkB/s\n11:59:00 PM  lo  1.00  9.00  9.00\n\
        11:59:00 PM  eth0  1.00  2.00  7.00\n\n12:00:00 AM  LINUX RESTART  (8 CPU)\n\n\
        11:59:00 PM  IFACE  rxpck/s  rxkB/s  txkB/s\n12:00:00 AM  eth0  1.00  0.50  7.00\n\
        Average:  eth0  1.00  1.25  7.00\n\n\
        11:58:00 PM  IFACE  rxerr/s  txerr/s  coll/s\n11:59:00 PM  eth0  0.00  0.00  0.00\n";
    let sadf = "# hostname;interval;timestamp;IFACE;rxpck/s;rxkB/s\n\
        web1;60;2024-05-14 23:59:00 UTC;eth0;1,00;2,00\nweb1;60;2024-05-15 00:00:00 UTC;eth0;1,00;0,50\n\
        # hostname;interval;timestamp;IFACE;rxerr/s;txerr/s\nweb1;60;2024-05-14 23:59:00 UTC;eth0;0,00;0,00\n";
    for file in [sar, sadf] {
        let trace = read(file, "column=rxkB/s{IFACE=eth0}");
        assert_amounts(&trace, &[2048.0 * 60.0, 512.0 * 60.0]);
        assert_eq!(trace.origin().start, 1_715_731_080.0);
    }
    assert_refused(sar, "column=rxkB/s", Cause::Ambiguous, &["'lo'", "'eth0'"]);
    assert_bad_line(sar.replace("9.00  9.00", "9.0k  9.0k"), "", 7, &["--human"]);
}

#[test]
fn dstat_has_its_year_above_and_its_day_first() {
    let file = "\"Dstat 0.8.0 CSV output\"\n\"Cmdline:\",\"dstat -tn 5\",\"Date:\",\"04 May 2024 13:53:20 UTC\"\n\
                \"system\",\"net/total\",\n\"time\",\"recv\",\"send\"\n04-05 13:53:20,2.5,1\n04-05 13:53:25,2,1\n";
    let trace = read(file, "column=recv");
    assert_amounts(&trace, &[12.5, 10.0]);
    assert_eq!((trace.origin().start, trace.unit().name()), (1_714_830_795.0, "bytes"));
}

#[test]
fn bwm_ng_takes_two_readings_in_a_second() {
    let row = |n: u32| {
        let line = |name| {
            format!(
                "{};{name};1.00;{n}.00;{}.00{}\n",
                1_715_644_800 + n / 2,
                n + 1,
                ";0".repeat(11)
            )
        };
        line("eth0") + &line("total")
    };
    let trace = read((0..8).map(row).collect::<String>(), "column=4{2=eth0}");
    assert_amounts(&trace, &[0.5, 2.5, 4.5, 6.5]);
    assert_eq!(reasons(&trace), ["repeats_averaged"]);
}

#[test]
fn cacti_gives_its_unit_above_the_table() {
    let file = "Title,Gi0/1 10 Gbit/s\nVertical Label,bits per second\nStep,300\nGraph ID,41\n\
                Nth Percentile,469,|95:bits:6:max:2|\n\nDate,In,Out\n\
                2024-05-14 00:05:00,2,1\n2024-05-14 00:10:00,3,1\n2024-05-14 00:15:00,1,1\n2024-05-14 00:20:00,2,1\n";
    let trace = read(file, "column=In");
    assert_amounts(&trace, &[600.0, 900.0, 300.0, 600.0]);
    assert_eq!((trace.unit().name(), trace.origin().start), ("bits", 1_715_644_800.0));
}

#[test]
fn flows_run_from_their_start_to_their_end() {
    for file in [
        "version srcaddr bytes start end\n2 192.0.2.1 800 1715644800 1715644802\n2 192.0.2.1 100 1715644801 1715644802\n",
        "cnt,af,firstSeen,lastSeen,bytes\n1,2,1715644800000,1715644802000,800\n2,2,1715644801000,1715644802000,100\n",
        r#"{"TimeFlowStart":1715644800,"TimeFlowEnd":1715644802,"SamplingRate":8,"Bytes":100}
           {"TimeFlowStart":1715644801,"TimeFlowEnd":1715644802,"SamplingRate":0,"Bytes":100}"#,
    ] {
        assert_amounts(&read(file, "slot=1"), &[400.0, 500.0]);
    }
}

#[test]
fn zeek_may_leave_the_duration_out_of_its_first_records() {
    let lone = "{\"ts\":1715644800,\"orig_ip_bytes\":1}\n".repeat(1200);
    let file = lone + r#"{"ts":1715644800,"duration":2.0,"orig_ip_bytes":600}"#;
    assert_amounts(&read(file, "slot=1"), &[1500.0, 300.0]);
}

#[test]
fn a_w3c_log_names_its_fields() {
    let rows = "2024-05-14 00:00:00 /a 200 70 5\n2024-05-14 00:00:02 /b 404 30 9\n";
    for rows in [rows.to_owned(), rows.replace(' ', "\t")] {
        let file = format!(
            "#Version: 1.0\n#Fields: date time cs-uri-stem sc-status sc-bytes time-taken\n{rows}"
        );
        assert_amounts(&read(file, "slot=1"), &[70.0, 0.0, 30.0]);
    }
}

#[test]
fn raw_figures_of_prtg_are_bytes_in_any_channel() {
    let file = "Date Time,Date Time(RAW),Total,Total(RAW)\n\
                x,45356.4201388889,8 kbit/s,1000\nx,45356.4236111111,4 kbit/s,500\n";
    let trace = read(file, "column=Total");
    assert_amounts(&trace, &[3e5, 1.5e5]);
    assert_eq!(trace.unit().name(), "bytes");
}

#[test]
fn a_statistic_from_cloudwatch_is_read_for_what_it_is() {
    let file = |unit: &str, statistics: &str| {
        let point = |minute| {
            format!(r#"{{"Timestamp":"2024-03-05T10:0{minute}:00Z",{statistics},"Unit":"{unit}"}}"#)
        };
        format!(r#"{{"Label":"In","Datapoints":[{}]}}"#, [5, 0, 2].map(point).join(","))
    };
    let sparse = |amount: f64| [amount, NAN, amount, NAN, NAN, amount];
    assert_amounts(&read(file("Bytes", r#""Sum":6"#), ""), &sparse(6.0));
    assert_amounts(&read(file("Bytes", r#""Average":2,"SampleCount":3"#), ""), &sparse(6.0));
    assert_amounts(&read(file("Bytes/Second", r#""Sum":6,"Average":2"#), ""), &sparse(120.0));
    assert_amounts(&read(file("Bytes", r#""Average":2"#), "as=amounts"), &sparse(2.0));
    assert_refused(file("Bytes", r#""Average":2"#), "", Cause::Ambiguous, &["Sum"]);
    assert_refused(file("Bytes", r#""Maximum":2"#), "", Cause::Ambiguous, &["Sum"]);
    assert_refused(file("Bytes/Second", r#""Sum":6"#), "", Cause::Ambiguous, &["Average"]);
}
