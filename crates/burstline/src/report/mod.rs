//! Pictures and pages for people.

mod answer;
mod comparison;
mod dates;
mod document;
mod evidence;
mod fleet;
mod forecast;
mod html;
mod likeness;
mod microbursts;
mod network;
mod page;
mod sampled;
mod time_scales;
mod trade_offs;
mod words;

pub use self::page::{Report, ReportOptions};
