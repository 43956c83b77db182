//! The names on a map, each on the side of its node where it hides least.

use std::f64::consts::TAU;

use super::layout::Point;
use crate::present::page::Html;

/// A name is cut short after so many letters. Pointing at its node shows all of it.
const LONGEST_NAME: usize = 14;
/// The names of more nodes than this would hide the links.
const MOST_NAMES: usize = 100;
/// The room that a letter takes in a wide font, and that between a name and its node, in pixels.
const LETTER: Point = [7.0, 14.0];
const GAP: f64 = 9.0;
const SIDES: usize = 12;
/// A link is stood for by so many points along it. To hide a node or a name is as bad as to hide
/// all of them.
const POINTS: usize = 12;

/// Something that should stay visible.
struct Patch {
    middle: Point,
    half_size: Point,
    worth: usize,
}

pub(super) fn write(html: &mut Html, names: &[String], places: &[Point], links: &[[usize; 2]]) {
    if names.len() > MOST_NAMES {
        return;
    }
    let node = |&middle: &Point| Patch { middle, half_size: [GAP / 2.0; 2], worth: POINTS };
    let mut taken: Vec<Patch> = places.iter().map(node).collect();
    for [from, to] in links.iter().map(|link| link.map(|end| places[end])) {
        // Each direction draws half of the line.
        taken.extend((1..=POINTS / 2).map(|step| {
            let middle =
                [0, 1].map(|it| from[it] + (to[it] - from[it]) * step as f64 / POINTS as f64);
            Patch { middle, half_size: [2.0; 2], worth: 1 }
        }));
    }
    for (name, [x, y]) in names.iter().zip(places) {
        let mut shown: String = name.chars().take(LONGEST_NAME).collect();
        if shown.len() < name.len() {
            shown.push('…');
        }
        let half_size = [shown.chars().count() as f64 * LETTER[0] / 2.0, LETTER[1] / 2.0];
        let beside = |side: usize| {
            let (sin, cos) = (TAU * side as f64 / SIDES as f64).sin_cos();
            // A name touches its node with a corner, or with the middle of an edge.
            let out = |lean: f64, half: f64| GAP * lean + half * (2.0 * lean).clamp(-1.0, 1.0);
            let middle = [x + out(cos, half_size[0]), y + out(sin, half_size[1])];
            Patch { middle, half_size, worth: POINTS }
        };
        let hides =
            |own: &Patch| taken.iter().filter(|it| it.meets(own)).map(|it| it.worth).sum::<usize>();
        if let Some(best) = (0..SIDES).map(beside).min_by_key(hides) {
            let place = [("x", best.middle[0]), ("y", best.middle[1])];
            html.shape("text", &place, |html| html.text("tspan", shown));
            taken.push(best);
        }
    }
}

impl Patch {
    fn meets(&self, other: &Self) -> bool {
        (0..2).all(|it| {
            (self.middle[it] - other.middle[it]).abs() < self.half_size[it] + other.half_size[it]
        })
    }
}
