//! Formulas, dates and limits in workbooks.

use std::io::{Cursor, Read, Write};

use super::writers::xlsx;
use super::*;

/// A workbook of these rows, with pieces of its XML replaced.
fn workbook(rows: &str, changes: &[(&str, &str)]) -> Vec<u8> {
    let cells = rows.lines().map(|row| row.split(',').map(String::from).collect()).collect();
    let mut plain = zip::ZipArchive::new(Cursor::new(xlsx(&[("Link", cells)]))).unwrap();
    let mut changed = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for index in 0..plain.len() {
        let mut part = plain.by_index(index).unwrap();
        let mut text = String::new();
        part.read_to_string(&mut text).unwrap();
        let text = changes.iter().fold(text, |text, (old, new)| text.replace(old, new));
        let name = String::from_utf8_lossy(part.name_raw());
        changed.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        changed.write_all(text.as_bytes()).unwrap();
    }
    changed.finish().unwrap().into_inner()
}

#[test]
fn a_formula_that_totals_its_column_is_no_slot() {
    let with = |formula: &str| {
        let cell = format!("<f>{formula}</f><v>99</v>");
        read(workbook("bytes\n5\n3\n4\n99", &[("<v>99</v>", &cell)]), "")
    };
    for total in ["SUM(A2:A4)", "ROUND(AVERAGE($A$2:$A$4),0)", "SUBTOTAL(109,Link[bytes])"] {
        assert_amounts(&with(total), &[5.0, 3.0, 4.0]);
        assert_eq!(with(total).origin().skipped_rows, 1);
    }
    assert_amounts(&with("SUM(B2:B4)"), &[5.0, 3.0, 4.0, 99.0]);
}

#[test]
fn formulas_that_were_never_calculated_are_not_zero() {
    let asks = ("</sheets>", r#"</sheets><calcPr fullCalcOnLoad="1"/>"#);
    for stored in ["<f>A2*8</f><v>0</v>", "<f>A2*8</f>"] {
        let file = workbook("bytes,bits\n5,99\n3,99", &[("<v>99</v>", stored), asks]);
        assert_refused(&file, "column=bits", Cause::Unreadable, &["row 2", "formula"]);
        assert_amounts(&read(&file, "column=bytes"), &[5.0, 3.0]);
    }
}

#[test]
fn serial_days_follow_the_epoch_of_the_workbook() {
    let from_1904 = ("<sheets>", r#"<workbookPr date1904="1"/><sheets>"#);
    let file = workbook("Date,bytes\n43894.25,5\n43894.5,3", &[from_1904]);
    // date -ud '2024-03-05 06:00' +%s
    assert_eq!(read(file, "").origin().start, 1_709_618_400.0);
}

#[test]
fn a_huge_cell_is_refused_before_it_is_parsed() {
    let file = workbook("note\n5\n3", &[("note", &"x".repeat(5 << 20))]);
    assert_refused(file, "", Cause::TooLarge { limit: f64::from(4 << 20) }, &["a cell"]);
}

#[test]
fn each_series_of_a_sheet_is_what_it_is_alone() {
    let changes = [("<v>77</v>", "<f>A2*8</f>"), ("<v>99</v>", "<f>SUM(A2:A4)</f><v>99</v>")];
    let sheet = workbook("a,b,c\n5,77,1\n3,77,4\n4,77,2\n99,0,7", &changes);
    let all = listing::assert_same_as_alone(sheet, "sheet=Link time=none");
    let totals = all.iter().map(|it| it.1.as_ref().ok().map(|trace| trace.origin().total));
    assert_eq!(totals.collect::<Vec<_>>(), [Some(12.0), None, Some(7.0)]);
}

#[test]
fn every_sheet_is_read_when_all_series_are_wanted() {
    let sheet =
        |text: &str| text.lines().map(|row| row.split(',').map(String::from).collect()).collect();
    let file = xlsx(&[
        ("Oslo", sheet("time,bytes\n0,5\n1,3")),
        ("Notes", sheet("Synthetic")),
        ("Rome", sheet("time,in,out\n0,9,2\n1,4,1")),
        ("Dates", sheet("2024-03-05 10:00\n2024-03-05 10:07")),
    ]);
    let input = crate::Input::bytes("file", file);
    let all = crate::read::read_each(&input, &options("as=amounts"), &Default::default()).unwrap();
    let total = |trace: Result<Trace>| trace.ok().map(|trace| trace.origin().total);
    let found = all.into_iter().map(|it| (it.name.clone().unwrap(), total(it.into_trace())));
    let truth =
        [("Oslo", Some(8.0)), ("Rome: in", Some(13.0)), ("Rome: out", Some(3.0)), ("Dates", None)];
    assert_eq!(found.collect::<Vec<_>>(), truth.map(|(name, total)| (name.to_owned(), total)));
}
