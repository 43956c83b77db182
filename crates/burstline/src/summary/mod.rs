//! Results in words for people, at a terminal or in a notebook.
//!
//! A summary opens with one sentence that gives the answer. A few lines say why, and the rest is
//! kept for those who ask for the details. It is made from the result alone, so the command and the
//! Python package say the same. There is one file for each kind of result.

mod backtest;
mod blocks;
mod fit;
mod fleet;
mod forecast;
mod goal;
mod inspect;
mod links;
mod microbursts;
mod network;
mod overflow;
mod page;
mod plan;
mod size;
mod source;
mod traffic;
mod warnings;
mod words;

pub(crate) use self::microbursts::{ends, moment, protocol};
pub use self::page::{Detail, Summarize, Summary};
