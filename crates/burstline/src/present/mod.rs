//! A result as a document, and the forms that it is shown in.

pub(crate) mod blocks;
pub(crate) mod dates;
pub(crate) mod frame;
pub(crate) mod goal;
pub(crate) mod html;
pub(crate) mod page_words;
pub(crate) mod source;
pub(crate) mod summary;
mod table;
pub(crate) mod warnings;
pub(crate) mod words;

pub use self::summary::{Detail, Summarize, Summary};
pub(crate) use self::table::Columns;
pub use self::table::Table;
pub use crate::ask::size::document::page::{Report, ReportOptions};
