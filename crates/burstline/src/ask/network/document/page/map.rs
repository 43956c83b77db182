//! The drawing of a network. Each half of a line is the direction that leaves the node at its end.

use std::collections::HashMap;

use super::layout::{Point, distance, layout};
use super::names;
use crate::network::{Network, NetworkLink};
use crate::present::page::Html;
use crate::present::words::{chosen_share, percent};

/// The sizes of the drawing, in pixels. The margin has room for a name.
const WIDTH: f64 = 880.0;
const MARGINS: Point = [120.0, 34.0];
const LEAST_HEIGHT: f64 = 60.0;
const MOST_HEIGHT: f64 = 720.0;
const LONGEST_HOP: f64 = 170.0;
const NODE_RADIUS: f64 = 5.0;
const PARALLEL_GAP: f64 = 12.0;
const ARROWHEAD: f64 = 6.0;
const THINNEST_LINE: f64 = 1.5;
const THICKEST_LINE: f64 = 6.0;

/// The highest utilization of each colour, as a share of the limit, and its element.
const BANDS: [(f64, &str); 3] =
    [(0.5, r#"g class="light""#), (0.8, r#"g class="busy""#), (1.0, r#"g class="full""#)];
/// The other colours, each with its words in the legend.
const OVER: (&str, &str) = (r#"g class="over""#, "too small");
const UNKNOWN: (&str, &str) = (r#"g class="unknown""#, "no capacity given");

pub(super) fn draw(html: &mut Html, network: &Network) {
    let numbers: HashMap<&str, usize> = network.nodes.iter().map(|it| &**it).zip(0..).collect();
    let ends =
        |link: &NetworkLink| [&link.source, &link.target].map(|it| numbers.get(&**it).copied());
    // The fullest are drawn last, and so on top.
    let links = network.by_urgency().into_iter().rev();
    let (links, ends): (Vec<_>, Vec<_>) =
        links.filter_map(|link| Some((link, [ends(link)[0]?, ends(link)[1]?]))).unzip();
    let (places, height) = fit(layout(network.nodes.len(), &ends));
    let busiest = links.iter().map(|link| link.worst.replay).fold(f64::MIN_POSITIVE, f64::max);
    html.drawing([WIDTH, height], |html| {
        html.text("title", "Map of the network");
        for (link, &[source, target]) in links.iter().zip(&ends) {
            let parallels = ends.iter().filter(|&&other| other == [source, target]).count();
            // Parallel links fan out on both sides of the straight line.
            let aside = link.parallel.unwrap_or(1) as f64 - (parallels + 1) as f64 / 2.0;
            // The two directions look along the line from opposite ends.
            let aside = PARALLEL_GAP * if source < target { aside } else { -aside };
            let width =
                THINNEST_LINE + (THICKEST_LINE - THINNEST_LINE) * link.worst.replay / busiest;
            html.within(colour(link, network.limit), |html| {
                html.text("title", describe(link, network));
                arrow(html, [places[source], places[target]], aside, width);
            });
        }
        for (name, &[x, y]) in network.nodes.iter().zip(&places) {
            html.shape("circle", &[("cx", x), ("cy", y), ("r", NODE_RADIUS)], |html| {
                html.text("title", name);
            });
        }
        names::write(html, &network.nodes, &places, &ends);
    });
}

/// What the colours mean.
pub(super) fn legend(html: &mut Html, network: &Network) {
    let unknown = network.count(None);
    let all = network.links.len();
    let mut entries = Vec::new();
    if unknown < all {
        let up_to = |share: f64| format!("up to {}", chosen_share(share * network.limit));
        entries.extend(BANDS.map(|(share, element)| (element, up_to(share))));
        entries.push((OVER.0, OVER.1.into()));
    }
    if unknown > 0 {
        entries.push((UNKNOWN.0, UNKNOWN.1.into()));
    }
    html.within(r#"ul class="legend""#, |html| {
        for (element, words) in &entries {
            html.within("li", |html| {
                html.drawing([28.0, 12.0], |html| {
                    html.within(element, |html| line(html, [[4.0, 6.0], [24.0, 6.0]], 5.0));
                });
                html.text("span", words);
            });
        }
    });
}

fn colour(link: &NetworkLink, limit: f64) -> &'static str {
    let Some(utilization) = link.worst.utilization else { return UNKNOWN.0 };
    let band = BANDS.into_iter().find(|&(share, _)| utilization <= share * limit);
    band.map_or(OVER.0, |(_, element)| element)
}

fn describe(link: &NetworkLink, network: &Network) -> String {
    let need = network.unit.rate(link.worst.replay);
    let failure = &link.worst.failure;
    let share =
        link.worst.utilization.map(|share| format!(", {} of its capacity,", percent(share)));
    format!("{} needs {need}{} with {failure} failed", link.name(), share.unwrap_or_default())
}

/// The places in pixels, and the height that they take.
fn fit(places: Vec<Point>) -> (Vec<Point>, f64) {
    let [(left, wide), (top, high)] = [0, 1].map(|axis| {
        let along = places.iter().map(|place| place[axis]);
        let least = along.clone().fold(f64::INFINITY, f64::min);
        (least, along.fold(least, f64::max) - least)
    });
    let across = ((WIDTH - 2.0 * MARGINS[0]) / wide).min(LONGEST_HOP);
    let down = across.min((MOST_HEIGHT - 2.0 * MARGINS[1]) / high);
    let height = (high * down + 2.0 * MARGINS[1]).max(LEAST_HEIGHT);
    let indent = (WIDTH - wide * across) / 2.0;
    let in_pixels = |[x, y]: Point| [indent + (x - left) * across, MARGINS[1] + (y - top) * down];
    (places.into_iter().map(in_pixels).collect(), height)
}

/// From a node to just short of half the way to another, passing so far `aside` of the straight line.
fn arrow(html: &mut Html, [from, to]: [Point; 2], aside: f64, width: f64) {
    let length = distance(from, to).max(f64::EPSILON);
    let [dx, dy] = [0, 1].map(|axis| (to[axis] - from[axis]) / length);
    let at = |on: f64, off: f64| [from[0] + on * dx - off * dy, from[1] + on * dy + off * dx];
    let reach = (length - width) / 2.0 - 1.0;
    let head = ARROWHEAD.min(reach / 3.0);
    line(html, [from, at(reach, aside)], width);
    for side in [-head, head] {
        line(html, [at(reach - head, aside + 0.7 * side), at(reach, aside)], width.min(3.0));
    }
}

fn line(html: &mut Html, [[x1, y1], [x2, y2]]: [Point; 2], width: f64) {
    let figures = [("x1", x1), ("y1", y1), ("x2", x2), ("y2", y2), ("stroke-width", width)];
    html.shape("line", &figures, |_| {});
}
