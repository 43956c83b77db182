//! The columns of a list of links that hold words: shared risks and ports.

use crate::read::{SmallTable, end_columns};

/// Titles are compared in lower case, without their marks and digits.
const RISKS: [&str; 7] =
    ["srlg", "srlgid", "risk", "riskgroup", "sharedrisk", "sharedriskgroup", "sharedrisklinkgroup"];
const PORTS: [&str; 3] = ["port", "interface", "ifname"];
/// What may stand beside the word for a port, for the one at the source and the one at the target.
const SIDES: [&[&str]; 2] =
    [&["", "source", "src", "from", "local", "a"], &["target", "dst", "to", "remote", "b", "z"]];
/// What people write in a cell for nothing.
const BLANKS: [&str; 7] = ["", "-", "–", "—", "none", "n/a", "null"];
/// The formats of graphs give every edge these.
const BOOKKEEPING: [&str; 2] = ["id", "key"];

/// Where those columns are.
pub(super) struct WordColumns {
    risks: Vec<usize>,
    ports: [Option<usize>; 2],
}

impl WordColumns {
    pub fn of(titles: &[String]) -> Self {
        let titles: Vec<String> = titles.iter().map(|title| letters(title)).collect();
        let is_risk = |title: &str| RISKS.contains(&title.strip_suffix('s').unwrap_or(title));
        let port_at = |sides: &[&str]| {
            let is_port = |title: &String| {
                let beside = |word: &&str| title.strip_suffix(word).or(title.strip_prefix(word));
                PORTS.iter().filter_map(beside).any(|side| sides.contains(&side))
            };
            titles.iter().position(is_port)
        };
        Self {
            risks: (0..titles.len()).filter(|&column| is_risk(&titles[column])).collect(),
            ports: SIDES.map(port_at),
        }
    }

    /// The groups that a row's link fails with. A graph may hold them as a list in brackets.
    pub fn risks(&self, row: &[String]) -> Vec<String> {
        let is_between = |mark: char| mark.is_whitespace() || ";,|[](){}\"'".contains(mark);
        let words = self.risks.iter().flat_map(|&column| row[column].split(is_between));
        words.filter(|word| !is_blank(word)).map(String::from).collect()
    }

    /// A row's port at its source, and the one at its target.
    pub fn ports(&self, row: &[String]) -> [Option<String>; 2] {
        let cell = |column: Option<usize>| Some(row[column?].trim().to_owned());
        self.ports.map(|column| cell(column).filter(|port| !is_blank(port)))
    }

    /// The titles of the columns that hold something, and that nothing reads.
    pub fn unused(&self, table: &SmallTable) -> Vec<String> {
        let mut used = table.figure_columns();
        used.extend(end_columns(&table.titles).into_iter().flatten());
        used.extend(&self.risks);
        used.extend(self.ports.iter().flatten());
        let is_unused = |&(column, title): &(usize, &String)| {
            !used.contains(&column)
                && !title.is_empty()
                && !BOOKKEEPING.contains(&&*letters(title))
                && table.rows.iter().any(|row| !row[column].is_empty())
        };
        table.titles.iter().enumerate().filter(is_unused).map(|(_, title)| title.clone()).collect()
    }
}

fn letters(title: &str) -> String {
    title.to_lowercase().replace(|mark: char| !mark.is_alphabetic(), "")
}

fn is_blank(cell: &str) -> bool {
    BLANKS.iter().any(|blank| blank.eq_ignore_ascii_case(cell))
}
