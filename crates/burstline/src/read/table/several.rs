//! Reads every series of a table from one pass, by keeping its rows and replaying them.

use std::sync::Arc;

use super::grouping::Group;
use super::kept::KeptRows;
use super::listing::Listing;
use super::{Cells, Head, Layout, Table};
use crate::error::{Result, Setting, refuse};
use crate::read::each::Part;
use crate::read::{Facts, ReadOptions, Sink};

/// Rows that show no second series in so many bytes are one series, and need not be kept.
const UNDECIDED_BYTES: u64 = if cfg!(test) { 2 << 20 } else { 256 << 20 };
/// This holds half a year of five-minute polls for 10,000 links in a column each.
const MOST_BYTES: u64 = 8 << 30;

/// Refuses a series for a fault in the columns that it is read from.
pub type ColumnCheck = Box<dyn Fn(&[usize]) -> Result<()> + Send + Sync>;

/// Takes the place of the reader while the table may hold several series.
pub struct Keeper {
    head: Head,
    listing: Listing,
    rows: KeptRows,
    has_several: bool,
}

impl Keeper {
    pub fn new(head: Head, listing: Listing) -> Self {
        Self { head, has_several: listing.values.len() > 1, listing, rows: KeptRows::default() }
    }
}

/// What the series of one table share.
struct Shared {
    head: Head,
    rows: KeptRows,
    layout: Layout,
    left_out: u64,
    check: Option<ColumnCheck>,
}

impl Table<'_, '_> {
    pub(super) fn keep(&mut self, number: u64, cells: Cells, is_ended: bool) -> Result<()> {
        let Some(keeper) = &mut self.keeper else { return self.row(number, cells, is_ended) };
        keeper.rows.push(number, cells, is_ended);
        if keeper.rows.bytes() > MOST_BYTES {
            refuse!(
                TooLarge { limit: MOST_BYTES },
                "the series of this table take more than 8 GiB of memory; split it into several \
                 files, or choose one series with {}",
                Setting::Column
            );
        } else if keeper.rows.bytes() > UNDECIDED_BYTES && !keeper.has_several {
            let wants_one = self.sink.split.as_ref().is_some_and(|split| split.even_one);
            let groups = || keeper.listing.groups(&keeper.rows, self.layout.omits_unset);
            keeper.has_several = wants_one || groups()?.is_some();
            if let Some(keeper) = self.keeper.take_if(|keeper| !keeper.has_several) {
                return self.read_as_one(&keeper);
            }
        }
        Ok(())
    }

    /// Goes on as if only one series had been asked for.
    fn read_as_one(&mut self, keeper: &Keeper) -> Result<()> {
        self.sink.has_one_series()?;
        self.choose_columns(&keeper.head)?;
        self.take_kept(&keeper.rows, None)
    }

    /// Leaves a part for each series, and tells whether it did. One series is read at once.
    pub(super) fn split(&mut self, keeper: Keeper) -> Result<bool> {
        let groups = keeper.listing.groups(&keeper.rows, self.layout.omits_unset)?;
        let is_one = groups.is_none() && keeper.listing.values.len() <= 1;
        if is_one && !self.sink.split.as_ref().is_some_and(|split| split.even_one) {
            return self.read_as_one(&keeper).map(|()| false);
        }
        let Keeper { head, listing, rows, .. } = keeper;
        let layout = Layout { header: None, fields: Vec::new(), ..self.layout.clone() };
        let left_out = self.left_out;
        let check = self.check.take();
        let shared = Arc::new(Shared { head, rows, layout, left_out, check });
        let shape = &shared.head.shape;
        let is_chosen = self.options().column.is_some();
        let part = |group: Option<Arc<Group>>, value: usize| {
            let labels = group.as_ref().map_or(&[][..], |group| &group.labels);
            let own_name = match &*shape.names[value] {
                "" => format!("column {}", value + 1),
                name => name.trim_end_matches("(RAW)").to_owned(),
            };
            let title = own_name.clone();
            let about = listing.about(&shared.rows, group.as_deref());
            let about = about.into_iter().map(|(key, it)| (shape.names[key].clone(), it)).collect();
            let pairs: Vec<_> = labels
                .iter()
                .map(|(key, label)| format!("{}={label}", shape.selector(*key)))
                .collect();
            let (name, column) = match (listing.name(labels), shape.selector(value)) {
                (_, column) if labels.is_empty() => (own_name, column),
                (name, column) => (
                    if listing.values.len() == 1 { name } else { format!("{name}: {own_name}") },
                    format!("{column}{{{}}}", pairs.join(",")),
                ),
            };
            let labels =
                labels.iter().map(|(key, label)| (shape.names[*key].clone(), label.clone()));
            let labels = labels.collect();
            let shared = shared.clone();
            let chosen = (!is_one || is_chosen).then(|| column.clone());
            let replay = move |sink: &mut Sink| shared.read(chosen.clone(), group.as_deref(), sink);
            Part { name, column, labels, title, about, replay: Box::new(replay) }
        };
        let groups =
            groups.map_or(vec![None], |all| all.into_iter().map(Arc::new).map(Some).collect());
        for group in groups {
            let values = listing.values.iter().filter(|&&it| shared.has(group.as_deref(), it));
            self.sink.leave_parts(values.map(|&value| part(group.clone(), value)));
        }
        Ok(true)
    }

    /// Takes the rows. Those of other groups would be passed over, so they are not looked at.
    fn take_kept(&mut self, rows: &KeptRows, group: Option<&Group>) -> Result<()> {
        let is_read = |group: &&Group| {
            self.reader.as_ref().is_some_and(|reader| reader.columns.labels == group.labels)
        };
        let mut next = 0;
        if let Some(group) = group.filter(is_read) {
            let mut own = group.rows.iter().map(|&index| index as usize);
            // Below a summary every row counts, whoever it belongs to.
            while self.summary.is_none() {
                let Some(index) = own.next() else { return Ok(()) };
                let (number, cells, is_ended) = rows.row(index);
                self.row(number, cells, is_ended)?;
                next = index + 1;
            }
        }
        (next..rows.count()).try_for_each(|index| {
            crate::interrupt::check();
            let (number, cells, is_ended) = rows.row(index);
            self.row(number, cells, is_ended)
        })
    }
}

impl Shared {
    /// Whether a group has such a series. Where rows leave out what they lack, it may have none.
    fn has(&self, group: Option<&Group>, value: usize) -> bool {
        let is_set = |&row: &u32| !self.rows.cells(row as usize).get(value).is_empty();
        !self.layout.omits_unset || group.is_none_or(|group| group.rows.iter().any(is_set))
    }

    fn read(
        &self,
        column: Option<String>,
        group: Option<&Group>,
        sink: &mut Sink,
    ) -> Result<Facts> {
        let options = Some(ReadOptions { column, ..sink.options.clone() });
        let mut table = Table::new(sink, Layout { options, ..self.layout.clone() });
        table.left_out = self.left_out;
        table.choose_columns(&self.head)?;
        table.take_kept(&self.rows, group)?;
        table.conclude(self.check.as_ref())
    }
}
