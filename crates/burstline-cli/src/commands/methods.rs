//! `--method`, and the cells of a table that compares methods.

use burstline::{AllSizes, Method, MethodSize, Result};

use crate::describe;
use crate::page::Page;
use crate::terminal::codes;

/// One method, or all that apply.
#[derive(Clone, Copy, PartialEq)]
pub enum Choice {
    One(Method),
    All,
}

impl Choice {
    pub fn parse(name: &str) -> Result<Self> {
        if name == "all" { Ok(Self::All) } else { name.parse().map(Self::One) }
    }

    pub fn one(self) -> Option<Method> {
        match self {
            Self::One(method) => Some(method),
            Self::All => None,
        }
    }
}

/// A ratio to two or three digits, from its logarithm.
pub fn ratio(log10: f64) -> String {
    if (-2.0..3.0).contains(&log10) {
        return format!("{:.*}", (1.0 - log10.floor()).max(0.0) as usize, 10f64.powf(log10));
    }
    let exponent = (log10 + 2.2e-3).floor();
    format!("{:.1}e{exponent}", 10f64.powf(log10 - exponent))
}

pub fn sizes(page: &mut Page, found: &AllSizes) {
    let unit = &found.sizing.unit;
    let row = |size: &MethodSize| {
        vec![
            size.method.to_string(),
            unit.show_rate(size.capacity),
            unit.show_amount(size.buffer),
            size.relative_error.map(describe::percent).unwrap_or_default(),
            size.ratio.map(burstline::internal::show_number).unwrap_or_default(),
            size.kind.to_string(),
            codes(size.doubts.iter().copied()),
        ]
    };
    let header = ["method", "capacity", "buffer", "std. error", "/ simulate", "kind", "warning"];
    page.table(&header, &found.results.iter().map(row).collect::<Vec<_>>());
}
