//! Where to draw each node, so that distances on the page follow the number of hops.
//!
//! This is stress majorization, in its form that moves one node at a time.

use petgraph::algo::dijkstra;
use petgraph::graph::{NodeIndex, UnGraph};

/// After so many rounds no node of a backbone moves visibly.
const ROUNDS: usize = 150;
/// A small network is laid out from several starts, and the best is kept. This bounds the starts
/// times the pairs of nodes.
const PAIRS_TO_TRY: usize = 30_000;
/// Turning by this angle, the golden one, gives each node a direction of its own.
const TURN: f64 = 2.399_963;

pub(super) type Point = [f64; 2];

/// The place of each node, in hops from their middle, with the longest extent from left to right.
pub(super) fn layout(nodes: usize, links: &[[usize; 2]]) -> Vec<Point> {
    let hops = hops(nodes, links);
    let starts = (PAIRS_TO_TRY / (nodes * nodes)).clamp(1, nodes);
    let tries = (0..starts).map(|start| settle(spread(&hops, start * nodes / starts), &hops));
    let best =
        tries.map(|places| (stress(&places, &hops), places)).min_by(|a, b| a.0.total_cmp(&b.0));
    level(best.map(|(_, places)| places).unwrap_or_default())
}

/// Nodes with no path between them are put a little further apart than any others.
fn hops(nodes: usize, links: &[[usize; 2]]) -> Vec<Vec<f64>> {
    let mut graph = UnGraph::<(), ()>::default();
    let all: Vec<NodeIndex> = (0..nodes).map(|_| graph.add_node(())).collect();
    graph.extend_with_edges(links.iter().map(|&[a, b]| (all[a], all[b])));
    let found: Vec<_> = all.iter().map(|&node| dijkstra(&graph, node, None, |_| 1u32)).collect();
    let apart = found.iter().flat_map(|own| own.values()).max().map_or(1, |most| most + 1);
    let rows = found.iter().map(|own| all.iter().map(|it| *own.get(it).unwrap_or(&apart)));
    rows.map(|row| row.map(f64::from).collect()).collect()
}

/// First places, from the hops to four nodes that lie far from each other.
fn spread(hops: &[Vec<f64>], start: usize) -> Vec<Point> {
    let mut corners = vec![start];
    for _ in 0..3 {
        let nearest = |node: &usize| corners.iter().map(|&it| hops[it][*node] as u32).min();
        corners.extend((0..hops.len()).max_by_key(nearest));
    }
    let place = |(node, own): (usize, &Vec<f64>)| {
        let (sin, cos) = (TURN * node as f64).sin_cos();
        [own[corners[0]] - own[corners[1]] + cos, own[corners[2]] - own[corners[3]] + sin]
    };
    hops.iter().enumerate().map(place).collect()
}

/// Moves each node to the weighted mean of the places that the others would have it at.
fn settle(mut places: Vec<Point>, hops: &[Vec<f64>]) -> Vec<Point> {
    for _ in 0..ROUNDS {
        crate::interrupt::check();
        for node in 0..places.len() {
            let (own, mut sum, mut weights) = (places[node], [0.0; 2], 0.0);
            for (other, &wanted) in places.iter().zip(&hops[node]).filter(|(_, it)| **it > 0.0) {
                let weight = (wanted * wanted).recip();
                let stretch = wanted / distance(own, *other).max(f64::EPSILON);
                for axis in 0..2 {
                    sum[axis] += weight * (other[axis] + stretch * (own[axis] - other[axis]));
                }
                weights += weight;
            }
            places[node] = sum.map(|sum| sum / weights);
        }
    }
    places
}

fn stress(places: &[Point], hops: &[Vec<f64>]) -> f64 {
    let pairs = (0..places.len()).flat_map(|a| (0..a).map(move |b| (a, b)));
    pairs.map(|(a, b)| (distance(places[a], places[b]) / hops[a][b] - 1.0).powi(2)).sum()
}

/// Turns the places about their middle, since a page is wider than it is high.
fn level(places: Vec<Point>) -> Vec<Point> {
    let middle =
        [0, 1].map(|axis| places.iter().map(|it| it[axis]).sum::<f64>() / places.len() as f64);
    let centred = places.iter().map(|[x, y]| [x - middle[0], y - middle[1]]);
    // These moments give twice the angle of the principal axis.
    let skew: f64 = centred.clone().map(|[x, y]| 2.0 * x * y).sum();
    let width = centred.clone().fold(0.0, |sum, [x, y]| sum + x * x - y * y);
    let (sin, cos) = (f64::atan2(skew, width) / 2.0).sin_cos();
    centred.map(|[x, y]| [x * cos + y * sin, y * cos - x * sin]).collect()
}

pub(super) fn distance(a: Point, b: Point) -> f64 {
    ((a[0] - b[0]).powi(2) + (a[1] - b[1]).powi(2)).sqrt()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_ring_is_round_and_no_two_nodes_of_a_star_meet() {
        let ring: Vec<_> = (0..12).map(|node| [node * 5 % 12, (node + 1) * 5 % 12]).collect();
        let radii: Vec<_> =
            layout(12, &ring).into_iter().map(|it| distance(it, [0.0; 2])).collect();
        assert!(radii.iter().all(|radius| (radius / radii[0] - 1.0).abs() < 0.01), "{radii:?}");

        // The last node has no link.
        let places = layout(10, &(1..9).map(|leaf| [0, leaf]).collect::<Vec<_>>());
        assert!(
            (0..10).all(|a| (0..a).all(|b| distance(places[a], places[b]) > 0.4)),
            "{places:?}"
        );
    }
}
