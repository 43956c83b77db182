//! Which of a document's tagged series are of one port, as in the answers of InfluxDB and OpenTSDB.

use super::rows;
use super::search::{Series, column_names};
use crate::read::{Labels, port};

/// The series of each port, of which the first has its newest tags. One with no tags stays alone.
pub fn of<'a>(found: &[&'a Series<'a>]) -> Vec<Vec<&'a Series<'a>>> {
    let labels: Vec<Labels> = found.iter().enumerate().map(labels_of).collect();
    let ports = port::ports(&labels, |index| rows::points(found[index]));
    ports.into_iter().map(|port| port.into_iter().map(|index| found[index]).collect()).collect()
}

/// Its tags, and what it measures.
fn labels_of((index, series): (usize, &&Series)) -> Labels {
    let mut labels = series.fields.clone();
    labels.retain(|(key, _)| key.starts_with("tags.") || key == "name" || key == "metric");
    let own = if labels.iter().any(|(key, _)| key.starts_with("tags.")) {
        format!("{:?} {:?}", series.path, column_names(&series.fields))
    } else {
        index.to_string()
    };
    labels.push(("field".into(), own));
    labels
}
