//! What the tables of many links share: their JSON and the sum of their warnings.

use serde::{Serialize, Serializer};
use serde_json::{Value, json};

use crate::error::{Result, Spelling};
use crate::warning::Warning;

/// The warnings that many links raised.
#[derive(Default)]
pub(crate) struct Tally {
    /// The first warning of each code, the link that raised it, and how many links raised that code.
    firsts: Vec<(Warning, String, usize)>,
}

impl Tally {
    pub fn add(&mut self, link: &str, warnings: &[Warning]) {
        for warning in warnings {
            if self.firsts.iter().all(|(first, ..)| first.code != warning.code) {
                self.firsts.push((warning.clone(), link.into(), 0));
            }
        }
        for (first, _, links) in &mut self.firsts {
            *links += usize::from(warnings.iter().any(|warning| warning.code == first.code));
        }
    }

    /// One warning for each code, in the words of the first link that raised it.
    pub fn into_warnings(self) -> Vec<Warning> {
        let firsts = self.firsts.into_iter();
        firsts.map(|(first, link, links)| first.for_links(&link, links - 1)).collect()
    }
}

/// Writes one link of many as JSON. Scripts read some fields of every row, so one that failed has
/// `blanks` for those.
pub(crate) fn serialize_row<S: Serializer>(
    name: &str,
    found: &Result<impl Serialize>,
    blanks: impl FnOnce() -> Value,
    serializer: S,
) -> std::result::Result<S::Ok, S::Error> {
    #[derive(Serialize)]
    struct Answered<'a, T> {
        name: &'a str,
        error: (),
        #[serde(flatten)]
        found: T,
    }
    let error = match found {
        Ok(found) => return Answered { name, error: (), found }.serialize(serializer),
        Err(error) => error,
    };
    let mut row = blanks();
    row["name"] = name.into();
    row["error"] = error.message_in(Spelling::in_force()).into();
    row["failure"] = json!(error);
    row["warnings"] = json!([]);
    row.serialize(serializer)
}

/// Lets a table with `rows()`, `failed` and `warnings` be compared, debugged and written as JSON,
/// with one row in memory at a time.
macro_rules! by_rows {
    ($table:ident) => {
        impl PartialEq for $table {
            fn eq(&self, other: &Self) -> bool {
                self.warnings == other.warnings && self.rows().eq(other.rows())
            }
        }

        impl std::fmt::Debug for $table {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                write!(f, "{} {:?} ", stringify!($table), self.warnings)?;
                f.debug_list().entries(self.rows()).finish()
            }
        }

        impl Serialize for $table {
            fn serialize<S: Serializer>(&self, to: S) -> std::result::Result<S::Ok, S::Error> {
                fn rows<S: Serializer>(
                    all: &$table,
                    to: S,
                ) -> std::result::Result<S::Ok, S::Error> {
                    to.collect_seq(all.rows())
                }
                #[derive(Serialize)]
                struct Json<'a> {
                    #[serde(serialize_with = "rows")]
                    rows: &'a $table,
                    failed: usize,
                    warnings: &'a [Warning],
                }
                Json { rows: self, failed: self.failed, warnings: &self.warnings }.serialize(to)
            }
        }
    };
}
pub(crate) use by_rows;
