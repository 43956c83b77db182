//! The links that the option `column` names.

use super::Link;
use crate::error::{Cause, Error, Setting, input_error};
use crate::read::port;
use crate::text::folded;
use crate::trace::LinkId;

/// A message lists so many links, and its choices hold so many.
const MOST_LISTED: usize = 20;
const MOST_CHOICES: usize = 1000;

/// Whether a reader stopped because it could not tell which one series was wanted.
pub fn asks_for_column(error: &Error) -> bool {
    error.option() == Some(Setting::Column)
        && matches!(error.cause(), Cause::Ambiguous | Cause::BadOption)
}

/// The links of this name, or else those with these labels. A port that would be left out is chosen
/// only where no other is.
pub fn chosen(mut links: Vec<Link>, wanted: Option<&str>) -> Vec<Link> {
    let mut prefer = |is_preferred: &dyn Fn(&LinkId) -> bool| {
        let is_any = links.iter().any(|link| is_preferred(&link.id));
        links.retain(|link| !is_any || is_preferred(&link.id));
        is_any
    };
    if let Some(wanted) = wanted
        && !prefer(&|id| folded(&id.name) == folded(wanted))
        && !prefer(&|id| has_labels(id, wanted))
    {
        return Vec::new();
    }
    prefer(&|id| id.left_out.is_none());
    links
}

/// `wanted` is a label's value, or several such as `{host=a,eth0}`.
fn has_labels(link: &LinkId, wanted: &str) -> bool {
    let has = |part: &str| {
        let (key, value) = part.split_once('=').map_or((None, part), |(k, v)| (Some(k.trim()), v));
        let value = value.trim_matches([' ', '"']);
        let is_device = || port::device_name(&link.labels).is_some_and(|it| it == value);
        link.labels.iter().any(|own| key.is_none_or(|key| key == own.0) && own.1 == value)
            || (key.is_none() && is_device())
    };
    let parts: Vec<&str> = wanted.split([',', '{', '}']).filter(|part| !part.is_empty()).collect();
    link.labels.iter().any(|label| label.1 == wanted)
        || (!parts.is_empty() && parts.into_iter().all(has))
}

/// The refusal where one link is wanted, and these are there. `wanted` is given if it fits none.
pub fn not_one(names: &[String], wanted: Option<&str>) -> Error {
    let shown = names.iter().take(MOST_LISTED).map(|name| format!("'{name:.100}'"));
    let more = if names.len() > MOST_LISTED { ", …" } else { "" };
    let list = Vec::from_iter(shown).join(", ") + more;
    let error = match wanted {
        Some(wanted) => input_error!(
            BadOption,
            "there is no link '{wanted}'; give {} one of {list}",
            Setting::Column
        ),
        None => input_error!(
            Ambiguous,
            "there are {} links; choose one with {}, or add them up with {}: {list}",
            names.len(),
            Setting::Column,
            Setting::Sum
        ),
    };
    error.with_choices(Setting::Column, names.iter().take(MOST_CHOICES))
}

/// The names of the links that would get a row.
pub fn names_of(links: &[Link]) -> Vec<String> {
    let taken = links.iter().filter(|link| link.id.left_out.is_none());
    taken.map(|link| link.id.name.clone()).collect()
}
