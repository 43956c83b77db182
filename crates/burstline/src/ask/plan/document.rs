//! What a link needs as its sources multiply.

use super::{Plan, PlanRow};
use crate::error::Spelling;
use crate::present::goal::{Promise, link_on_offer, with_offer};
use crate::present::words::{self, cell, percent};
use crate::present::{Columns, Listing, Quantity, Summarize, Summary, Table, source};
use crate::units::{YEAR, show_number, show_time};

impl Summarize for Plan {
    fn table(&self) -> Option<Table<'_>> {
        let sought = Quantity::sought_for(self.goal);
        let columns = Columns::<&PlanRow>::of(&self.unit)
            .plain("year", |row| row.ahead.map(|seconds| seconds / YEAR))
            .number("copies", |row| row.copies)
            .rate("mean_rate", |row| row.mean_rate)
            .rate("capacity", |row| row.capacity)
            .amount("buffer", |row| row.buffer)
            .measured("recommended", sought, |row| row.recommended)
            .number("utilization", |row| row.utilization)
            .plain("kind", |row| row.kind)
            .number("relative_error", |row| row.relative_error)
            .rate("link_rate", |row| row.link_rate)
            .number("cost", |row| row.cost)
            .warnings(&self.warnings);
        Some(columns.table(|| &self.rows))
    }

    fn summary(&self, spelling: Spelling) -> Summary {
        let &Plan { goal, measure, target, ref unit, .. } = self;
        let has_advice = self.rows.iter().any(|row| row.recommended.is_some());
        let confidence = has_advice.then_some(self.confidence);
        let promise = Promise { goal, measure, target, unit, confidence };
        let mut summary = Summary::new(&answer(self, promise), &self.warnings, spelling);
        let row = |row: &PlanRow| {
            [
                cell(row.ahead, |seconds| show_number(seconds / YEAR)),
                show_number(row.copies),
                cell(row.recommended, |size| promise.show(size)),
                link_on_offer(unit, row.link_rate, &self.link_rates),
                cell(row.cost, words::money),
                unit.rate(row.mean_rate),
                unit.rate(row.capacity),
                unit.amount(row.buffer),
                cell(row.utilization, percent),
                cell(row.relative_error, percent),
                row.kind.to_string(),
            ]
        };
        let header = [
            "year",
            "copies",
            "recommended",
            "link rate",
            "cost",
            "mean rate",
            if promise.finds_buffer() { "capacity" } else { "needs" },
            "buffer",
            "utilization",
            "std. error",
            "kind",
        ];
        summary.brief.listing(Listing::new(header, self.rows.iter().map(row)));
        promise.note_default(&mut summary.brief);
        let each = self.directions.iter().filter_map(|own| {
            let last = own.rows.last()?;
            let size =
                promise.show(last.recommended.unwrap_or(promise.pick(last.capacity, last.buffer)));
            Some((own.direction.as_deref(), format!("{size} in the last row")))
        });
        source::direction(&mut summary.brief, self.direction.as_deref(), "needs more", each);
        if let Some(margin) = self.margin {
            summary.brief.reason("Margin", margin.to_string());
        }
        if self.gaussian_sought {
            let from = match self.gaussian_from {
                Some(1.0) => "from one copy on".into(),
                Some(copies) => format!("from about {copies} copies on"),
                None => "for no number of copies that was tried".to_owned(),
            };
            let rule = format!("the mean plus K deviations stays within 5 % of simulate {from}");
            summary.brief.fact("Gaussian", rule);
        }
        source::read(&mut summary.brief, self.source.as_ref(), self.model.as_ref());
        summary.details.fact("Method", self.method.name());
        if self.model.is_some() {
            summary.details.fact("Horizon", words::horizon(self.horizon));
        }
        source::model(&mut summary.details, self.model.as_ref(), self.fit.as_ref());
        summary
    }
}

fn answer(plan: &Plan, promise: Promise) -> String {
    if let Some(link) = plan.link {
        let lasts = match plan.years_left {
            Some(0.0) => "is already too small".into(),
            Some(years) => format!("lasts {years:.2} more years"),
            None => "lasts even with a million times the sources".into(),
        };
        let link = plan.unit.rate(link);
        return format!("a link of {link} {lasts}, if the goal is that {}", promise.clause());
    }
    let Some(last) = plan.rows.last() else { return "there is nothing to plan".into() };
    let when = match (last.year, last.ahead, last.copies) {
        (Some(0), ..) => "today".into(),
        (Some(years), ..) => format!("in {}", words::count(years.into(), "year")),
        (None, Some(seconds), _) => format!("in {}", show_time(seconds)),
        (None, None, 1.0) => "for one copy of the source".into(),
        (None, None, copies) => format!("for {} copies of the source", show_number(copies)),
    };
    let advice = promise.advice(last.recommended, last.capacity, last.buffer);
    let advice = format!("{when}, {advice}");
    with_offer(advice, &plan.unit, last.link_rate, last.cost, &plan.link_rates)
}
