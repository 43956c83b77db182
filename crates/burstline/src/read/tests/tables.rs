//! Tables as people and spreadsheets save them.

use super::writers::xlsx;
use super::*;

#[test]
fn one_table_in_many_spellings() {
    for file in [
        "time,bytes\n0,1250.5\n60,900\n120,3000\n",
        "\u{feff}TIME , BYTES \r\n0 , 1250.5 \r\n\r\n60 , 900 \r\n120 , 3000",
        "sep=;\nZeit;Bytes\n05.03.2024 10:00;1.250,5\n05.03.2024 10:01;900\n05.03.2024 10:02;3.000\n",
        "Report 2024,\n,\nTime,Volume\n10:00,\"1,250.5\"\n10:01,900\n10:02,\"3,000\"\nTotal,\"5,150.5\"\n",
        "date|time|bytes\n2024-03-05|23:59|1250.5\n2024-03-06|00:00|900\n2024-03-06|00:01|3e3\n",
        "# time size\n2024-03-05 10:00:00  1.2505 kB\n2024-03-05 10:01:00  900 bytes\n2024-03-05 10:02:00  3 kB\n",
        ",time (min),kB,\n0,0,1.2505,\n1,1,0.9,\n2,2,3,\n",
        "time,note,bytes\n120,\"a,\nb\",3000\n60,\"\"\"\",900\n0,,1250.5\n",
        "time,size\nmin,kB\n0,1.2505\n1,0.9\n2,3\n",
        "timestamp,size\n45376.979166667,1250.5\n45376.979861111,900\n45376.980555556,3000\n",
        "No.,time,size\n1,0,1250.5\n2,60,900\n3,120,3000\nTotal,180,5150.5\n",
        "time,size\n0,1250.5\n60,900\nSummary,\n2,2150.5\ntime,size\n120,3000\n",
        "Time,rps\n0,0.0208416666666667K req/s\n60,15 req/s\n120,0.00005 Mil req/s\n",
        "Id,m1\nStatusCode,Complete\nMessages,\nFull label,AWS/EC2 NetworkIn\nLabel,NetworkIn\n\
         2024/03/25 10:00:00,1250.5\n2024/03/25 10:01:00,900\n2024/03/25 10:02:00,3000\n",
    ] {
        let trace = read(file, "");
        assert_amounts(&trace, &[1250.5, 900.0, 3000.0]);
        assert_eq!(trace.slot(), 60.0, "{file}");
    }
}

#[test]
fn what_can_mean_two_things_names_the_option() {
    assert_ambiguous("01/03/2024,5\n02/03/2024,4\n", "", Setting::DateOrder, &["dmy", "mdy"]);
    assert_ambiguous("t;v\n0;1,250\n1;1,100\n", "", Setting::Decimal, &["point", "comma"]);
    assert_ambiguous("time,in,out\n0,5,6\n1,4,3\n", "", Setting::Column, &["in", "out"]);
    assert_ambiguous(
        "t\trequests\n0\t1.250\n1\t1.100\n",
        "",
        Setting::Decimal,
        &["point", "comma"],
    );
    assert_ambiguous("time,size\n45376,5\n45377,4\n", "", Setting::TimeUnit, &["s", "d"]);
    assert_eq!(read("time,size\n45376,5\n45377,4\n", "time-unit=86400").slot(), 86_400.0);
    assert_ambiguous(
        "0,4294965000\n60,4294966000\n120,704\n180,1704\n",
        "",
        Setting::ReadAs,
        &["counter", "events", "amounts", "rates"],
    );
    assert_ambiguous(
        "1\n2\n4\n8\n",
        "",
        Setting::ReadAs,
        &["counter", "events", "amounts", "rates"],
    );
    assert_eq!(read("01/03/2024,5\n02/03/2024,4\n", "order=dmy").slot(), 86_400.0);
    assert_amounts(&read("t;v\n0;1,250\n1;1,100\n", "decimal=comma"), &[1.25, 1.1]);
}

#[test]
fn a_late_date_settles_the_order_of_the_earlier_ones() {
    let hours = (1..14).flat_map(|day| (0..144).map(move |ten| (day, ten / 6, ten % 6)));
    let rows: String = hours.map(|(day, h, m)| format!("3/{day}/2024 {h}:{m}0,7\n")).collect();
    assert_amounts(&read(rows, ""), &[7.0; 13 * 144]);
}

#[test]
fn a_bad_cell_is_located() {
    let error = assert_bad_line("time,bytes\n0,5\n1,2OO\n2,4\n", "", 3, &["2OO"]);
    assert_eq!((error.place().column, error.option()), (Some(2), Some(Setting::Column)));
    assert_bad_line("0,5\r\n".repeat(40_000) + "1,2OO\r\n", "", 40001, &[]);
    assert_bad_line("5\noops\n4\n", "", 2, &["oops"]);
    assert_bad_line("0,5\n1,inf\n2,4\n", "", 2, &[]);
    assert_bad_line("0,5\n1,1,250\n2,4\n", "", 2, &["3 cells"]);
    assert_bad_line("0,5 kB\n1,3 Mbit/s\n", "", 2, &["unit"]);
    assert_bad_line("0,5\n1.5,-4\n", "as=events", 2, &["negative"]);
}

#[test]
fn a_series_is_picked_from_a_long_table_by_its_label() {
    let file = "port,time,bytes\neth0,0,5\ntotal,0,9\neth0,1,4\ntotal,1,8\neth0,2,6\ntotal,2,7\n";
    assert_amounts(&read(file, "column=eth0"), &[5.0, 4.0, 6.0]);
    assert_amounts(&read(file, "column=total"), &[9.0, 8.0, 7.0]);
    assert_refused(file, "as=amounts", Cause::Ambiguous, &["several series", "--column"]);
}

#[test]
fn a_row_that_covers_part_of_its_slot_is_flagged() {
    let trace = read("Time,Volume,Coverage\n0,5,100 %\n60,2,44 %\n120,6,100 %\n", "");
    assert_amounts(&trace, &[5.0, 2.0, 6.0]);
    assert_eq!(codes(&trace), [WarningCode::Gaps]);
    let data = trace.warnings()[0].data();
    assert!(data["rows"] == 1 && data["first"]["line"] == 3 && data["file"] == "file", "{data:?}");
}

#[test]
fn a_workbook_with_two_tables_needs_a_sheet() {
    let sheet =
        |text: &str| text.lines().map(|row| row.split(',').map(String::from).collect()).collect();
    let notes = ("Notes", sheet("Synthetic"));
    let table = ("In", sheet("Title\n\n,time,bytes\n,0,5\n,1\n,2,4"));
    assert_amounts(&read(xlsx(&[notes.clone(), table.clone()]), ""), &[5.0, NAN, 4.0]);
    let file = xlsx(&[notes, table, ("Out", sheet("9\n8"))]);
    assert_ambiguous(&file, "", Setting::Sheet, &["In", "Out"]);
    assert_amounts(&read(&file, "sheet=out"), &[9.0, 8.0]);
    assert_refused("5\n4\n", "sheet=1", Cause::BadOption, &["--sheet"]);
}

#[test]
fn long_tables_are_read_right_whatever_the_lengths_of_their_numbers() {
    let mut random = crate::numeric::random::Random::new(1, "test", 0);
    let mut below = |most: u64| random.key() % most;
    let styles = [(",", ".", "\n"), (";", ",", "\r\n"), ("\t", ".", "\n")];
    for ((separator, mark, end), kinds) in styles.into_iter().flat_map(|s| [(s, 2), (s, 9)]) {
        let mut file = ["time", "id", "bytes"].join(separator) + end;
        let mut truth = [0.0; 1000];
        for row in 0..40_000 {
            let slot = row / 40;
            let nanos = if row == 0 { 0 } else { below(1_000_000_000) };
            let decimals = format!("{nanos:09}")[below(kinds) as usize..].to_owned();
            let digits = [3, 12, 1, 2, 4, 5, 8, 9, 10][below(kinds) as usize];
            let size = below(10u64.pow(digits));
            let half = below(4) == 0;
            truth[slot] += size as f64 + if half { 0.5 } else { 0.0 };
            let size = if half { format!("{size}{mark}5") } else { size.to_string() };
            let other = format!("{}{}", ["eth", "tun"][below(2) as usize], below(10));
            let time = format!("{}{mark}{decimals}", 1_700_000_000 + slot);
            file += &([time, other, size].join(separator) + end);
        }
        assert_eq!(read(&file, "as=events slot=1 column=bytes").amounts(), truth);
        // A sign in the place of a mark leaves the digits where they were.
        let late = format!("1700000900{mark}");
        assert_bad_line(file.replacen(&late, "1700000900+", 1), "column=bytes", 36002, &[]);
    }
}

#[test]
fn a_glance_at_a_long_table_tells_events_from_series_and_from_counters() {
    let table = |time: fn(u64) -> u64, value: fn(u64) -> u64| -> String {
        let rows = (0..210_000).map(|row| format!("{},{}\n", time(row), value(row)));
        ["time,bytes\n".into()].into_iter().chain(rows).collect()
    };
    let uneven = |row| 9 * row + row * row % 7;
    let sizes = |row| row * row % 1499;
    let meaning = |file| read(file, "").origin().read_as.to_string();
    assert_eq!(meaning(table(uneven, sizes)), "events");
    assert_eq!(meaning(table(|row| 9 * row, sizes)), "amounts");
    assert_ambiguous(
        table(uneven, |row| 3 * row),
        "",
        Setting::ReadAs,
        &["counter", "events", "amounts", "rates"],
    );
}

#[test]
fn a_first_row_with_a_bad_time_is_not_taken_for_the_header() {
    let file = |first: &str| format!("time,in (kbit/s)\n{first},7\n10,1\n20,2\n30,3\n");
    for bad in ["about 0", "#VALUE!", "０", "", "NaN"] {
        assert_bad_line(file(bad), "", 2, &[]);
    }
    assert_amounts(&read(file("Total"), ""), &[1e4, 2e4, 3e4]);
    assert_amounts(&read("Device,router\ntime,1\n10,1\n20,2\n", "as=amounts"), &[1.0, 2.0]);
}
