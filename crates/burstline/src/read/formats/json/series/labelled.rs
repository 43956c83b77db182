//! The labels of a series, and what they say of its values.

use super::rule::Rule;
use crate::error::{Position, Result, Setting, refuse};
use crate::read::bytes::encoding::decode;
use crate::read::formats::json::parser::Json;
use crate::read::quantity::Scale;
use crate::read::table::{hint_in, scale_in_name};
use crate::read::{Facts, Labels, ReadAs, ReadOptions, port};

/// The most labels that a series may have.
const MAX_LABELS: usize = 1000;

/// All of a series but its points.
#[derive(Clone, Default)]
pub(super) struct Labelled {
    pub labels: Labels,
    /// CloudWatch's word for a page that is not complete. Only the last page need be.
    pub status: Option<String>,
}

impl Labelled {
    pub fn label(&self, name: &str) -> Option<&str> {
        self.labels.iter().find(|label| label.0 == name).map(|label| &*label.1)
    }

    pub fn add_label(&mut self, json: &mut Json, name: &[u8]) -> Result<()> {
        let label = (decode(name).chars().take(200).collect(), json.string()?);
        if self.labels.len() == MAX_LABELS {
            refuse!(
                TooLarge { limit: MAX_LABELS },
                at = Position::Line(json.line),
                "a series has more than {MAX_LABELS} labels; drop some"
            );
        }
        self.labels.push((label.0, label.1.chars().take(1000).collect()));
        Ok(())
    }

    /// Its name as Prometheus writes it.
    pub fn name(&self) -> String {
        let others = self.labels.iter().filter(|label| label.0 != "__name__");
        let pairs: Vec<_> = others.map(|(name, value)| format!("{name}=\"{value}\"")).collect();
        format!("{}{{{}}}", self.label("__name__").unwrap_or_default(), pairs.join(","))
    }

    pub fn matches(&self, wanted: &str) -> bool {
        let has = |part: &str| {
            let (name, value) = part.split_once('=').map_or((None, part), |(n, v)| (Some(n), v));
            self.labels.iter().any(|label| {
                name.is_none_or(|name| name.trim() == label.0)
                    && value.trim_matches([' ', '"']) == label.1
            })
        };
        let mut parts = wanted.split([',', '{', '}']).filter(|part| !part.is_empty());
        self.labels.iter().any(|label| label.1 == wanted) || parts.all(has)
    }

    /// What its name says of its values.
    pub fn describe(&self, format: &'static str, options: &ReadOptions) -> Result<Facts> {
        let is_prometheus = format == "prometheus";
        let metric = self.label("__name__").or(self.label("Label"));
        let named = scale_in_name(metric.unwrap_or_default());
        // A recording rule such as job:bytes_total:rate5m is no counter.
        let is_wanted = |rule: &Rule| rule.per == 1.0 || options.read_as.is_none();
        let rule = metric.and_then(Rule::in_name).filter(is_wanted);
        let named = match rule {
            Some(Rule { per, .. }) => Scale { factor: named.factor / per, is_rate: true, ..named },
            None => named,
        };
        let scale = named.with_option(options)?;
        let meaning = match metric {
            _ if scale.is_rate => Some(ReadAs::Rates),
            Some(name) if name.ends_with("_total") => Some(ReadAs::Counter),
            _ => None,
        };
        if metric.is_none() && meaning.or(options.read_as).is_none() && is_prometheus {
            refuse!(
                Ambiguous,
                "the series has no name, so it does not say what it is; give {} for rate(), {} for \
                 increase() over one step, or {} for a sum",
                Setting::ReadAs.set_to("rates"),
                Setting::ReadAs.set_to("amounts"),
                Setting::ReadAs.set_to("counter")
            );
        }
        Ok(Facts {
            meaning,
            hint: hint_in(metric.unwrap_or_default()),
            unit: scale.unit,
            factor: Some(scale.factor),
            column: Some(self.name()),
            port: Some(port::identity(&self.labels)),
            // Prometheus looks back from each time, where CloudWatch stamps a period's start.
            times_are_ends: is_prometheus,
            looks_back: is_prometheus,
            is_periodic: !is_prometheus,
            // A counter that an exporter copies from a device still wraps as the device's does.
            never_wraps: is_prometheus && metric.is_some_and(|name| name.ends_with("_total")),
            window: rule.and_then(|rule| rule.window),
            ..Facts::new(format)
        })
    }
}
