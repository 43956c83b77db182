//! Lists the series in a table: its columns of values, for each label that sets its rows apart.

use super::cells::Kind;
use super::columns::Columns;
use super::date::unambiguous_moment;
use super::grouping::{Group, Grouping, LabelColumns, MOST_LABELS};
use super::kept::KeptRows;
use super::names::Label;
use super::owners::label_roles;
use super::shape::Shape;
use super::tools::Tool;
use crate::error::{Result, Setting, refuse};
use crate::read::bytes::encoding::decode;
use crate::read::port::Role;
use crate::read::{ReadAs, ReadOptions};
use crate::trace::clock::to_seconds;

/// What the columns of a traffic matrix are called, in lower case and without marks.
const SOURCES: [&str; 7] = ["source", "src", "from", "origin", "ingress", "sourcenode", "srcnode"];
const TARGETS: [&str; 8] =
    ["target", "dst", "to", "destination", "dest", "egress", "targetnode", "dstnode"];

/// The columns that may set a table's series apart.
pub struct Listing {
    /// The columns of values.
    pub values: Vec<usize>,
    /// The columns that make up a row's time.
    time: Vec<usize>,
    labels: LabelColumns,
    /// The columns of sources and targets name the series, however few those are.
    is_by_ends: bool,
    /// The columns of sources and of targets.
    ends: Option<[usize; 2]>,
}

impl Listing {
    /// `by_ends` says that columns of sources and targets name the series, if there are such.
    pub fn new(shape: &Shape, tool: &Tool, options: &ReadOptions, by_ends: bool) -> Result<Self> {
        let columns = Columns::locate(shape, tool, options)?;
        let time: Vec<usize> = columns.of_time().collect();
        let is_series = !matches!(
            options.read_as.or(tool.meaning),
            Some(ReadAs::Events | ReadAs::Gaps | ReadAs::Flows)
        );
        let ends = find_ends(&shape.names).filter(|ends| !ends.iter().any(|c| time.contains(c)));
        let mut values = columns.value.map_or_else(|| columns.all_values(shape, tool), |c| vec![c]);
        if by_ends && columns.value.is_none() {
            // A pair must be read or refused, whatever its name and its first cells look like.
            let has_arrow = |text: &str| text.contains(['>', '→']);
            let is_pair = |&column: &usize| {
                has_arrow(&shape.names[column]) && !shape.cells(column).into_iter().any(has_arrow)
            };
            values.extend((0..shape.names.len()).filter(|c| !time.contains(c)).filter(is_pair));
            values.sort_unstable();
            values.dedup();
        }
        let pair = ends.filter(|_| by_ends);
        let labels = if !columns.labels.is_empty() {
            values.clear();
            LabelColumns::default()
        } else if let Some(pair) = pair {
            values.retain(|column| !pair.contains(column));
            LabelColumns { keys: pair.into(), ..LabelColumns::default() }
        } else if is_series && !time.is_empty() && tool.sum_row.is_none() {
            label_columns(shape, &time, columns.key)
        } else {
            LabelColumns::default()
        };
        Ok(Self { values, time, labels, is_by_ends: pair.is_some(), ends })
    }

    /// Whether there can be only one series, whatever rows follow.
    pub fn is_single(&self) -> bool {
        self.values.is_empty() || (self.values.len() == 1 && self.labels.is_empty())
    }

    /// What to call the rows with these labels.
    pub fn name(&self, labels: &[Label]) -> String {
        let is_pair = self.ends.is_some_and(|ends| labels.iter().map(|label| label.0).eq(ends));
        let words: Vec<&str> = labels.iter().map(|label| &*label.1).collect();
        words.join(if is_pair { ">" } else { " " })
    }

    /// What a group's newest row says of its port beside the group's own labels.
    pub fn about(&self, rows: &KeptRows, group: Option<&Group>) -> Vec<Label> {
        let count = group.map_or(rows.count(), |group| group.rows.len());
        let cells = |at: usize| rows.cells(group.map_or(at, |group| group.rows[at] as usize));
        let time = |at: usize| self.time.first().map_or(&[][..], |&column| cells(at).get(column));
        let mut timed = (0..count).filter(|&at| time(at).iter().any(u8::is_ascii_digit));
        let Some((first, last)) = timed.next().zip(timed.next_back()) else { return Vec::new() };
        let moment = |at: usize| {
            let number = decode(time(at)).parse::<f64>().ok();
            number.or_else(|| unambiguous_moment(time(at)).map(to_seconds))
        };
        let is_descending =
            moment(first).zip(moment(last)).is_some_and(|(first, last)| first > last);
        let newest = cells(if is_descending { first } else { last });
        let is_own = |column: usize| group.is_some_and(|it| it.columns().any(|own| own == column));
        let columns = self.labels.ports.iter().chain(&self.labels.descriptions).copied();
        let label = |column: usize| (column, decode(newest.get(column)).into_owned());
        columns.filter(|&column| !is_own(column)).map(label).filter(|it| !it.1.is_empty()).collect()
    }

    /// The rows of each label in the order of the labels, or `None` if nothing labels the rows.
    ///
    /// `is_sparse` tells that a row may hold only some of its port's values.
    pub fn groups(&self, rows: &KeptRows, is_sparse: bool) -> Result<Option<Vec<Group>>> {
        let grouping = Grouping { rows, time: &self.time, values: &self.values, is_sparse };
        let groups = match self.is_by_ends {
            true => grouping.by_columns(&self.labels.keys),
            false => grouping.by_series(&self.labels),
        };
        let Some(mut groups) = groups else {
            return self.refuse_too_many(&grouping).map(|()| None);
        };
        // A source stands before its target, wherever their columns are.
        if let Some([source, target]) = self.ends {
            for group in groups.iter_mut().filter(|it| it.columns().eq([target, source])) {
                group.labels.reverse();
            }
        }
        groups.sort_by(|a, b| (&a.labels, a.rows[0]).cmp(&(&b.labels, b.rows[0])));
        Ok((!groups.is_empty()).then_some(groups))
    }

    /// Labels that are too many to tell apart are free text, unless they must name the series.
    fn refuse_too_many(&self, grouping: &Grouping) -> Result<()> {
        let are_named = !(self.labels.keys.is_empty() && self.labels.ports.is_empty());
        if self.is_by_ends {
            refuse!(
                TooLarge { limit: MOST_LABELS },
                "a table may have {MOST_LABELS} pairs of a source and a target at most; add them up \
                 at fewer nodes"
            );
        } else if are_named && grouping.is_crowded() {
            refuse!(
                TooLarge { limit: MOST_LABELS },
                "a table may have {MOST_LABELS} series at most; split it into several files, or add \
                 its rows up with {}",
                Setting::ReadAs.set_to("events")
            );
        }
        Ok(())
    }
}

/// Which of these names of columns or labels stand for a source and for a target.
pub fn find_ends(names: &[String]) -> Option<[usize; 2]> {
    let bare = |name: &String| name.to_lowercase().replace(['_', '-', ' '], "");
    let find = |wanted: &[&str]| names.iter().position(|name| wanted.contains(&&*bare(name)));
    Some([find(&SOURCES)?, find(&TARGETS)?])
}

/// The columns that may say whose a row is, with words before numbers.
fn label_columns(shape: &Shape, time: &[usize], key: Option<usize>) -> LabelColumns {
    let mut roles = label_roles(shape);
    roles.retain(|&(column, _)| !time.contains(&column) && Some(column) != key);
    roles.sort_by_key(|&(column, _)| shape.kinds[column] != Kind::Text);
    let having = |wanted: &[Role]| {
        let fitting = roles.iter().filter(|(_, role)| wanted.contains(role));
        fitting.map(|&(column, _)| column).collect()
    };
    LabelColumns {
        keys: key.into_iter().collect(),
        ports: having(&[Role::Device, Role::Port]),
        others: having(&[Role::Part]),
        descriptions: having(&[Role::Description, Role::Collector]),
    }
}
