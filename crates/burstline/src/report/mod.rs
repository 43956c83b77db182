//! Pictures and pages for people.

mod answer;
mod comparison;
mod document;
mod evidence;
mod fleet;
mod forecast;
mod html;
mod likeness;
mod microbursts;
mod network;
mod page;
pub mod plot;
mod plot_axis;
mod plot_svg;
mod sampled;
mod time_scales;
mod trade_offs;
mod words;

pub use self::page::{Report, ReportOptions};
