//! A result as a document, and the forms that it is shown in.
//!
//! Each result builds one [`Summary`] of labelled lines, key figures and listings. `terminal`,
//! `notebook` and `page` render it, and know no result. For a page, the result adds what is costly
//! to make, such as charts. Its rows for a spreadsheet are a [`Table`].

pub(crate) mod axes;
mod blocks;
mod columns;
pub(crate) mod goal;
mod listing;
mod notebook;
pub(crate) mod page;
mod quantity;
pub(crate) mod source;
mod summary;
pub(crate) mod survey;
mod table;
mod terminal;
pub(crate) mod transfers;
pub(crate) mod warnings;
pub(crate) mod words;

pub(crate) use self::blocks::{Blocks, KeyFigure};
pub(crate) use self::columns::Columns;
pub(crate) use self::listing::{Cell, Listing, Tone};
pub use self::page::{Report, ReportOptions};
pub(crate) use self::quantity::Quantity;
pub use self::summary::{Detail, Summarize, Summary};
pub use self::table::Table;
