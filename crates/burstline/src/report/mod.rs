//! Pictures and pages for people.

pub mod plot;
mod plot_axis;
mod plot_svg;
