//! What the examples share: a place for their figures, and a way to print tables.

#![allow(dead_code, reason = "each example uses only some of these")]

pub mod curves;

use burstline::{Error, Result};
use burstline_plot::Plot;

/// Writes a chart to `figures/NAME.svg` in the current folder.
pub fn save(name: &str, plot: &Plot) -> Result<()> {
    let path = format!("figures/{name}.svg");
    let written =
        std::fs::create_dir_all("figures").and_then(|()| std::fs::write(&path, plot.svg()));
    written.map_err(|error| Error::from(error).in_file(&path))?;
    println!("wrote {path}");
    Ok(())
}

/// So many numbers from `low` to `high`, evenly spaced.
pub fn linear_grid(low: f64, high: f64, count: usize) -> Vec<f64> {
    (0..count).map(|index| low + (high - low) * index as f64 / (count - 1) as f64).collect()
}

/// So many numbers from `low` to `high`, evenly spaced on a log scale.
pub fn log_grid(low: f64, high: f64, count: usize) -> Vec<f64> {
    linear_grid(low.log10(), high.log10(), count).into_iter().map(|e| 10f64.powf(e)).collect()
}

/// A number to four significant digits, with an exponent if it is small.
pub fn rounded(value: f64) -> String {
    let value: f64 = format!("{value:.3e}").parse().unwrap_or(value);
    if value != 0.0 && value.abs() < 0.01 { format!("{value:e}") } else { value.to_string() }
}

/// Prints a title and a Markdown table whose columns line up.
pub fn table(title: &str, header: &[&str], rows: &[Vec<String>]) {
    let header: Vec<String> = header.iter().map(|&name| name.into()).collect();
    let lines = || std::iter::once(&header).chain(rows);
    let widest = |column: usize| lines().map(|row| row[column].chars().count()).fold(3, usize::max);
    let widths: Vec<usize> = (0..header.len()).map(widest).collect();
    let rule: Vec<String> = widths.iter().map(|&width| "-".repeat(width)).collect();
    println!("\n{title}\n");
    for row in [&header, &rule].into_iter().chain(rows) {
        let cells = row.iter().zip(&widths).map(|(cell, &width)| format!("| {cell:width$} "));
        println!("{}|", cells.collect::<String>());
    }
    println!();
}
