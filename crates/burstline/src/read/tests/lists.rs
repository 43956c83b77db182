//! Lists of capacities as people save them.

use super::writers::xlsx;
use super::*;
use crate::read::{DecimalMark, Input, Listed};
use crate::units::Unit;

/// Each link's name and its Mbit/s.
fn listed(file: impl Into<Vec<u8>>, decimal: Option<DecimalMark>) -> Result<String> {
    let shown = |speed: &Listed| {
        Ok(format!(
            "{} {}",
            speed.name,
            Unit::bits().parse_rate(speed.rate.as_deref().unwrap())? / 1e6
        ))
    };
    let speeds = Listed::read(&Input::bytes("list", file), decimal)?;
    Ok(speeds.iter().map(shown).collect::<Result<Vec<_>>>()?.join(", "))
}

fn sheet(rows: &str) -> Vec<Vec<String>> {
    rows.lines().map(|row| row.split(',').map(String::from).collect()).collect()
}

#[test]
fn every_way_to_save_a_list_gives_the_same_capacities() {
    for table in [
        "Port capacity,\nYear,2025\n,\nname,capacity (Mbit/s)\nup,4000\ndown,1250.5\n",
        "sep=;\nname;capacity (Mbit/s)\nup;4.000\ndown;1.250,5\n",
        "name,capacity_mbps\nup,\"4,000\"\ndead,n/a\nname,capacity_mbps\ndown,\"1,250.5\"\n",
        "name\tspeed\n\t[Mbit/s]\nup\t4 000\ndown\t1 250,5\n",
        "Speeds in Gbit/s\n\nLink\t\tSpeed\nup\t\t\t4\ndown\t\t1.2505\n",
        "name|bandwidth|unit\nup|4|Gbit/s\ndown|1250.5|Mbit\n",
        "#,Link,Description,Speed used (%),Speed\n1,up,\"a\nb\",7,4 Gb\n2,down,,9,1250.5Mbps\n",
        "Anschluss;Kapazität\nup;4 Gbit/s\ndown;1250,5 Mbit/s\n\nStand: Mai\n",
        "Ports of 1 Gbit/s and more\nup 4e9\ndown 1250500000\n",
    ] {
        assert_eq!(listed(table, None).unwrap(), "up 4000, down 1250.5", "{table}");
    }
}

#[test]
fn the_list_in_a_workbook_is_found_among_its_sheets() {
    let ports = sheet("Inventory\n\nname,capacity (Gbit/s)\nup,4\ndown,1.125");
    let polls = sheet("time,speed\n0,5\n300,7");
    let book = xlsx(&[("Polls", polls), ("Ports", ports.clone())]);
    assert_eq!(listed(book, Some(DecimalMark::Comma)).unwrap(), "up 4000, down 1125");
    let twice = xlsx(&[("Old", ports.clone()), ("New", ports)]);
    assert_eq!(listed(twice, None).unwrap_err().cause(), Cause::Ambiguous);
}

#[test]
fn a_mark_that_could_be_either_needs_the_option() {
    let table = "name;capacity (Mbit/s)\nup;4.000\ndown;1.250\n";
    assert_eq!(listed(table, None).unwrap_err().option(), Some(Setting::Decimal));
    assert_eq!(listed(table, Some(DecimalMark::Comma)).unwrap(), "up 4000, down 1250");
}

#[test]
fn bare_numbers_under_an_unknown_title_are_no_capacities() {
    for table in ["port,errors\nup,4\ndown,7\n", "port,capacity used (%)\nup,40\n"] {
        let message = listed(table, None).unwrap_err().to_string();
        assert!(message.contains("no column of capacities"), "{message}");
    }
}
