//! What the columns of a list are called. The attributes of a graph's edges go by the same titles.

use crate::error::{Result, refuse};
use crate::read::quantity::{Scale, words_of};
use crate::read::table::find_ends;

/// A kind of column, and the titles that it goes by.
struct Sought {
    what: &'static str,
    /// The words that name it, the best first.
    words: &'static [&'static str],
    /// Words that name it only in a plain title, since `monthly cost` is something else.
    vague_words: &'static [&'static str],
    /// What a plain title may hold beside its word and its unit.
    qualifiers: &'static [&'static str],
}

const CAPACITY: Sought = Sought {
    what: "capacity",
    // The Topology Zoo's LinkSpeedRaw is whole, where its LinkSpeed needs a prefix.
    words: &["capacity", "linkspeedraw", "ifhighspeed", "bandwidth", "speed"],
    // The empty word is for a title that is only a unit.
    vague_words: &["ifspeed", "bw", "cir", "rate", ""],
    qualifiers: &["link", "line", "port", "if", "interface", "circuit"],
};
const WEIGHT: Sought = Sought {
    what: "weight",
    words: &["weight", "metric"],
    vague_words: &["cost"],
    qualifiers: &["igp", "ospf", "isis", "is", "link", "routing", "interface"],
};
/// With one of these words, a title is about a capacity or a weight, and is none.
const OTHER_FIGURES: [&str; 18] = [
    "used",
    "usage",
    "util",
    "utilization",
    "utilisation",
    "pct",
    "percent",
    "free",
    "available",
    "reserved",
    "peak",
    "average",
    "avg",
    "price",
    "cost",
    "type",
    "unit",
    "units",
];
/// What may stand at a link's end.
const NODES: [&str; 9] =
    ["node", "site", "router", "device", "switch", "host", "pop", "end", "name"];
/// What tells the two ends apart, where it is not a word for a source and one for a target.
const SIDES: [[&str; 2]; 5] = [["a", "b"], ["a", "z"], ["1", "2"], ["u", "v"], ["local", "remote"]];

impl Sought {
    /// The columns that fit best.
    fn columns(&self, titles: &[String]) -> Vec<usize> {
        let all: Vec<Vec<String>> = titles.iter().map(|title| plain_words(title)).collect();
        let is_figure = |column: usize| !titles[column].contains('%');
        let fitting = |fits: &dyn Fn(usize) -> bool| {
            let columns = Vec::from_iter((0..all.len()).filter(|&at| is_figure(at) && fits(at)));
            (!columns.is_empty()).then_some(columns)
        };
        let plainly = |word: &&str| match *word {
            "" => fitting(&|at| all[at].is_empty() && Scale::in_name(&titles[at]).is_rate),
            word => fitting(&|at| self.is_plain(&all[at], word)),
        };
        let loosely = |word: &&str| {
            let has = |at: usize, word: &str| all[at].iter().any(|own| own == word);
            fitting(&|at| has(at, word) && !OTHER_FIGURES.iter().any(|other| has(at, other)))
        };
        (self.words.iter().find_map(plainly))
            .or_else(|| self.words.iter().find_map(loosely))
            .or_else(|| self.vague_words.iter().find_map(plainly))
            .unwrap_or_default()
    }

    fn is_plain(&self, words: &[String], word: &str) -> bool {
        let is_qualifier = |text: &str| text.is_empty() || self.qualifiers.contains(&text);
        // A title in one letter case does not show where its words start.
        words.concat().strip_suffix(word).is_some_and(is_qualifier)
            || words.iter().filter(|own| !is_qualifier(own)).eq([word])
    }

    fn column(&self, titles: &[String]) -> Result<Option<usize>> {
        let what = self.what;
        match self.columns(titles)[..] {
            [] => Ok(None),
            [only] => Ok(Some(only)),
            [first, second, ..] => refuse!(
                Ambiguous,
                "both '{}' and '{}' could be the {what}; call one of them {what}, and the other \
                 something else",
                titles[first],
                titles[second]
            ),
        }
    }
}

pub(super) fn capacity_column(titles: &[String]) -> Result<Option<usize>> {
    CAPACITY.column(titles)
}

/// The columns that could be the capacity.
pub(super) fn capacity_columns(titles: &[String]) -> Vec<usize> {
    CAPACITY.columns(titles)
}

pub(super) fn weight_column(titles: &[String]) -> Result<Option<usize>> {
    WEIGHT.column(titles)
}

/// Whether any of these is the title of a capacity or a weight.
pub(super) fn names_figures(titles: &[String]) -> bool {
    [CAPACITY, WEIGHT].iter().any(|sought| !sought.columns(titles).is_empty())
}

/// The columns of a link's two nodes, such as `from` and `to`, or `Site A` and `Site Z`.
pub(crate) fn end_columns(titles: &[String]) -> Option<[usize; 2]> {
    let side_of = |title: &String| {
        let letters = title.to_lowercase().replace(|c: char| !c.is_alphanumeric(), "");
        NODES.iter().fold(letters, |rest, node| rest.replace(node, ""))
    };
    let sides: Vec<String> = titles.iter().map(side_of).collect();
    let column = |side: &str| sides.iter().position(|own| own == side);
    // Nodes are called `A` or `node1` too, so such titles count only beside one that no node has.
    let by_sides = || {
        let ends = SIDES.iter().find_map(|[near, far]| Some([column(near)?, column(far)?]));
        ends.filter(|_| names_figures(titles))
    };
    find_ends(titles).or_else(|| find_ends(&sides)).or_else(by_sides)
}

/// The words of a title in lower case, without its unit.
pub(in crate::read) fn plain_words(title: &str) -> Vec<String> {
    let is_unit = |word: &str| {
        Scale::parse(word).is_some_and(|scale| scale.unit.is_some() && word.len() > 1)
            || ["/", "per", "s", "sec", "second"].contains(&&*word.to_lowercase())
    };
    words_of(title).iter().filter(|word| !is_unit(word)).map(|word| word.to_lowercase()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn titles(header: &str) -> Vec<String> {
        header.split(',').map(String::from).collect()
    }

    #[test]
    fn a_capacity_is_told_from_the_figures_beside_it() {
        for (header, column) in [
            ("Capacity used (%),capacity_gbps", Some(1)),
            ("Bandwidth utilization,Port Speed [Mbit/s]", Some(1)),
            ("ifSpeed,ifHighSpeed", Some(1)),
            ("LinkSpeed,LinkSpeedUnits,LinkSpeedRaw", Some(2)),
            ("name,LINKCAPACITY", Some(1)),
            ("name,Contracted bandwidth", Some(1)),
            ("name,Mbit/s", Some(1)),
            ("error rate,traffic (Mbit/s)", None),
        ] {
            assert_eq!(capacity_column(&titles(header)).unwrap(), column, "{header}");
        }
        assert!(capacity_column(&titles("capacity 2025,capacity 2026")).is_err());
    }

    #[test]
    fn a_price_is_no_weight() {
        for (header, column) in [
            ("te_metric,igp_metric", Some(1)),
            ("cost (EUR),OSPF cost", Some(1)),
            ("IS-IS metric", Some(0)),
            ("monthly cost,cost_usd", None),
        ] {
            assert_eq!(weight_column(&titles(header)).unwrap(), column, "{header}");
        }
    }

    #[test]
    fn the_ends_of_a_link_go_by_many_names() {
        for header in ["to,from", "Target router,Source router", "Z end,A end,speed", "v,u,cost"] {
            assert_eq!(end_columns(&titles(header)), Some([1, 0]), "{header}");
        }
        assert_eq!(end_columns(&titles("node1,node2")), None);
    }
}
