//! The answer beside the rules of thumb, each tried on the measured traffic.

use super::evidence::Evidence;
use crate::present::html::Html;
use crate::present::page_words::{self as words, chance};
use crate::queue::{Kind, LinkSize, replay::replay};
use crate::units::show_time;

pub(crate) fn write(html: &mut Html, evidence: &Evidence) {
    let (found, Some(amounts)) = (evidence.found, &evidence.amounts) else { return };
    let mut rows: Vec<(String, f64)> = Vec::new();
    if let Some(rules) = &found.rules_of_thumb {
        rows.push((
            format!("95th percentile of {} means", show_time(rules.window)),
            rules.percentile_95,
        ));
        if found.sample.is_some() {
            rows.push((
                "Twice that percentile (the 50\u{a0}% rule)".into(),
                2.0 * rules.percentile_95,
            ));
        }
        rows.push((format!("Mean + {:.1} deviations", rules.k), rules.mean_plus_k_sigma));
        rows.push((format!("Peak over {}", show_time(evidence.slot)), rules.peak));
    }
    let ours = [
        (
            if found.sample.is_some() { "With no margin" } else { "Model, with no margin" },
            Some(evidence.size()).filter(|_| found.kind != Kind::Measurement),
        ),
        ("Recommended", found.recommended),
        ("Chosen link", found.link_rate),
    ];
    let chosen = ours.iter().rfind(|row| row.1.is_some()).map(|row| row.0);
    rows.extend(ours.into_iter().filter_map(|(name, size)| Some((name.to_owned(), size?))));
    rows.sort_by(|a, b| a.1.total_cmp(&b.1));
    let [_, .., (_, largest)] = rows[..] else { return };
    let link = |&(_, size): &(String, f64)| match evidence.options.delay {
        _ if evidence.finds_buffer() => {
            LinkSize { capacity: found.capacity * evidence.slot, buffer: size }
        }
        Some(delay) => LinkSize { capacity: size * evidence.slot, buffer: size.max(0.0) * delay },
        None => LinkSize { capacity: size * evidence.slot, buffer: found.buffer },
    };
    let links: Vec<LinkSize> = rows.iter().map(link).collect();
    let shares = match &evidence.swings {
        Some(swings) => swings.rebuild(amounts).shares(found.measure, &links),
        None => replay(amounts, found.measure, &links),
    };
    let how = if found.sample.is_some() { ", with the sample's bursts" } else { "" };

    html.within("section", |html| {
        html.text("h2", "How each choice would have done");
        let traffic = if found.busy_period.is_some() { "busy periods were" } else { "traffic was" };
        html.text(
            r#"p class="intro""#,
            format!(
                "The measured {traffic} replayed at each size{how}. The target is {}.",
                chance(found.target)
            ),
        );
        html.within("table", |html| {
            html.within("thead", |html| {
                html.within("tr", |html| {
                    let size = if evidence.finds_buffer() { "Buffer" } else { "Capacity" };
                    for title in
                        ["Choice", size, &format!("Share of {}", words::failure(found.measure))]
                    {
                        html.text(r#"th scope="col""#, title);
                    }
                });
            });
            html.within("tbody", |html| {
                for ((name, size), share) in rows.iter().zip(shares) {
                    html.within(
                        if chosen == Some(name) { r#"tr class="chosen""# } else { "tr" },
                        |html| {
                            html.text(r#"th scope="row""#, name);
                            html.within("td", |html| {
                                html.text("span", evidence.show(*size));
                                html.bar(size / largest);
                            });
                            if share > found.target {
                                let how = if share < 1.5 * found.target {
                                    "just missed"
                                } else {
                                    "missed"
                                };
                                html.text(
                                    r#"td class="misses""#,
                                    format!("{}, {how}", chance(share)),
                                );
                            } else if found.replay.is_some()
                                || share > 0.0 && found.sample.is_some()
                            {
                                html.text(r#"td class="meets""#, format!("{}, met", chance(share)));
                            } else {
                                // So short a trace cannot show that so rare a target is met.
                                html.text("td", "none seen, which proves little");
                            }
                        },
                    );
                }
            });
        });
    });
}
