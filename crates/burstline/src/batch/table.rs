//! What the tables of many links share: their JSON and the sum of their warnings.

use serde::{Serialize, Serializer};
use serde_json::{Value, json};

use super::LinkDetails;
use crate::error::{Result, Spelling};
use crate::warning::Warning;

/// The warnings that many links raised.
#[derive(Default)]
pub(crate) struct Tally {
    codes: Vec<Raised>,
}

/// One code of warning.
struct Raised {
    first: Warning,
    first_link: String,
    /// How many links raised it.
    links: usize,
}

impl Tally {
    pub fn add(&mut self, link: &str, warnings: &[Warning]) {
        for warning in warnings {
            if self.codes.iter().all(|raised| raised.first.code != warning.code) {
                self.codes.push(Raised {
                    first: warning.clone(),
                    first_link: link.into(),
                    links: 0,
                });
            }
        }
        // A link counts once for a code, however many such warnings it has.
        for raised in &mut self.codes {
            if warnings.iter().any(|warning| warning.code == raised.first.code) {
                raised.links += 1;
            }
        }
    }

    /// One warning for each code, in the words of the first link that raised it.
    pub fn into_warnings(self) -> Vec<Warning> {
        let summed = |raised: Raised| raised.first.for_links(&raised.first_link, raised.links - 1);
        self.codes.into_iter().map(summed).collect()
    }
}

/// Writes one link of many as JSON. Scripts read some fields of every row, so one that failed has
/// `blanks` for those.
pub(crate) fn serialize_row<S: Serializer>(
    name: &str,
    details: &LinkDetails,
    found: &Result<impl Serialize>,
    blanks: impl FnOnce() -> Value,
    serializer: S,
) -> std::result::Result<S::Ok, S::Error> {
    #[derive(Serialize)]
    struct Answered<'a, T> {
        name: &'a str,
        #[serde(flatten)]
        details: &'a LinkDetails,
        error: (),
        #[serde(flatten)]
        found: T,
    }
    let error = match found {
        Ok(found) => return Answered { name, details, error: (), found }.serialize(serializer),
        Err(error) => error,
    };
    let mut row = blanks();
    row["name"] = name.into();
    row["description"] = json!(details.description);
    row["labels"] = json!(details.labels);
    row["members"] = json!(details.members);
    row["error"] = error.message_in(Spelling::in_force()).into();
    row["failure"] = json!(error);
    row["warnings"] = json!([]);
    row.serialize(serializer)
}

/// Lets a table with `rows()`, `failed` and `warnings` be compared, debugged and written as JSON,
/// with one row in memory at a time.
macro_rules! by_rows {
    ($table:ident $(, $field:ident: $type:ty)*) => {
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
                    $($field: &'a $type,)*
                    failed: usize,
                    warnings: &'a [Warning],
                }
                Json { rows: self, $($field: &self.$field,)* failed: self.failed, warnings: &self.warnings }
                    .serialize(to)
            }
        }
    };
}
pub(crate) use by_rows;
