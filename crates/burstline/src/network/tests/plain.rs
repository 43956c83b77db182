//! Random networks against a slow, plain router, which shares no code with the real one.

use proptest::prelude::*;

use super::request;
use crate::advice::{Footing, Record, recommend};
use crate::load::Slots;
use crate::queue::{Aim, Measure, Unknown, replay};
use crate::testing::cases;
use crate::{Failures, Input, Network, NetworkRequest, Trace, Unit, network};

const SLOTS: usize = 40;
const TARGET: f64 = 0.1;
const NO_PATH: u32 = 1_000_000;

#[derive(Debug, Clone)]
struct Case {
    nodes: usize,
    /// A source, a target and a weight in tenths. The two directions of a link are neighbours.
    arcs: Vec<(usize, usize, u32)>,
    demands: Vec<(usize, usize, Vec<f64>)>,
}

/// A tree with some more links, which may be parallel, and demands with a few missing slots.
fn any_case() -> impl Strategy<Value = Case> {
    let link = || (0..8usize, 0..8usize, 1..4u32, 1..4u32);
    let amount = prop_oneof![1 => Just(f64::NAN), 80 => 0.0..10.0, 8 => 10.0..60.0];
    let demand = prop::option::weighted(0.5, prop::collection::vec(amount, SLOTS));
    let links = prop::collection::vec(link(), 7..14);
    let demands = prop::collection::vec(demand, 49);
    (3..8usize, links, demands).prop_filter_map("no demand", |(nodes, links, demands)| {
        let mut arcs = Vec::new();
        for (index, (a, b, there, back)) in links.into_iter().enumerate() {
            let (a, b) = if index + 1 < nodes {
                (b % (index + 1), index + 1)
            } else {
                (a % nodes, b % nodes)
            };
            if a != b {
                arcs.extend([(a, b, there), (b, a, back)]);
            }
        }
        let pairs =
            (0..nodes).flat_map(|a| (0..nodes).map(move |b| (a, b))).filter(|(a, b)| a != b);
        let demands: Vec<_> =
            pairs.zip(demands).filter_map(|((a, b), it)| Some((a, b, it?))).collect();
        (!demands.is_empty()).then_some(Case { nodes, arcs, demands })
    })
}

impl Case {
    fn sized(&self, request: &NetworkRequest) -> Network {
        // Sums of tenths round, so equal paths are not equal as floats.
        let rows = self.arcs.iter().map(|(a, b, tenths)| format!("n{a},n{b},0.{tenths}\n"));
        let links =
            Input::bytes("links", "source,target,weight\n".to_owned() + &rows.collect::<String>());
        let input = |(a, b, amounts): &(usize, usize, Vec<f64>)| {
            let trace = Trace::from_amounts(amounts.clone(), 1.0, Unit::default()).unwrap();
            Input::trace(format!("n{a}>n{b}"), trace)
        };
        let mut request = request.clone();
        request.files.inputs.push(links);
        request.files.inputs.extend(self.demands.iter().map(input));
        network(&request).unwrap()
    }

    /// The nodes of each failure, and which arcs still work.
    fn outages(&self) -> Vec<(Vec<usize>, Vec<bool>)> {
        let working =
            |is_down: &dyn Fn(usize) -> bool| (0..self.arcs.len()).map(|it| !is_down(it)).collect();
        let mut all = vec![(Vec::new(), working(&|_| false))];
        for (link, &(a, b, _)) in self.arcs.iter().step_by(2).enumerate() {
            all.push((vec![a, b], working(&|arc| arc / 2 == link)));
        }
        for node in 0..self.nodes {
            all.push((
                vec![node],
                working(&|arc| self.arcs[arc].0 == node || self.arcs[arc].1 == node),
            ));
        }
        all
    }

    /// The load of each arc, its sum of peaks, and the number of demands with no path.
    fn loads(&self, works: &[bool]) -> (Vec<(Vec<f64>, f64)>, usize) {
        let mut loads = vec![(vec![0.0; SLOTS], 0.0); self.arcs.len()];
        let mut lost = 0;
        let arcs = || self.arcs.iter().copied().enumerate().filter(|(arc, _)| works[*arc]);
        for (source, target, amounts) in &self.demands {
            let mut far = vec![NO_PATH; self.nodes];
            far[*target] = 0;
            for _ in 0..self.nodes {
                for (_, (a, b, weight)) in arcs() {
                    far[a] = far[a].min(far[b] + weight);
                }
            }
            lost += usize::from(far[*source] == NO_PATH);
            let mut parcels = vec![(*source, 1.0)];
            while let Some((node, share)) = parcels.pop() {
                let next: Vec<_> = arcs()
                    .filter(|&(_, (a, b, weight))| a == node && far[a] == far[b] + weight)
                    .collect();
                for &(arc, (_, reached, _)) in &next {
                    let share = share / next.len() as f64;
                    for (sum, amount) in loads[arc].0.iter_mut().zip(amounts) {
                        *sum += share * amount;
                    }
                    loads[arc].1 += share * amounts.iter().copied().fold(0.0, f64::max);
                    parcels.push((reached, share));
                }
            }
        }
        (loads, lost)
    }

    /// The load of each arc from the demands that are known, in the slots where any is.
    fn known_loads(&self, works: &[bool]) -> Vec<Vec<f64>> {
        let routed = |known: fn(f64) -> f64| {
            let mut case = self.clone();
            for amount in case.demands.iter_mut().flat_map(|it| &mut it.2) {
                *amount = if amount.is_nan() { 0.0 } else { known(*amount) };
            }
            case.loads(works).0.into_iter().map(|(load, _)| load)
        };
        let keep = |(sum, known): (f64, f64)| if known > 0.0 { sum } else { f64::NAN };
        let arcs = routed(|amount| amount).zip(routed(|_| 1.0));
        arcs.map(|(sums, known)| sums.into_iter().zip(known).map(keep).collect()).collect()
    }
}

fn percentile(load: &[f64]) -> f64 {
    let mut known: Vec<f64> = load.iter().copied().filter(|it| !it.is_nan()).collect();
    known.sort_by(|a, b| b.total_cmp(a));
    known[known.len() / 10]
}

fn is_near(a: f64, b: f64) -> bool {
    (a - b).abs() <= 1e-5 * b.abs() + 1e-9
}

fn names(nodes: &[usize]) -> Vec<String> {
    nodes.iter().map(|node| format!("n{node}")).collect()
}

fn recommended(load: &[f64], aim: Aim) -> f64 {
    let slots = Slots(load);
    let footing = Footing::Replay(Record::of(slots, None));
    recommend(&slots, footing, aim, slots.need(aim), 0.9).unwrap().unwrap().size
}

fn check(case: &Case, measure: Measure, buffer: f64) {
    let mut request = request(Failures::All, TARGET);
    request.options.size.measure = measure;
    request.figures.buffer = Some(buffer.to_string());
    request.files.reading = Default::default();
    let found = case.sized(&request);
    let unknown = Unknown::CapacityForBuffer(buffer);
    let need = |load: &[f64]| match measure {
        Measure::Congestion => percentile(load),
        _ => replay::least(load, measure, unknown, TARGET),
    };
    let all: Vec<_> =
        case.outages().into_iter().map(|(nodes, it)| (names(&nodes), case.loads(&it))).collect();
    let known: Vec<_> = case.outages().iter().map(|(_, works)| case.known_loads(works)).collect();

    let lost = all.iter().filter(|(_, (_, lost))| *lost > 0).map(|(nodes, it)| (nodes, it.1));
    assert!(found.cut_off.iter().map(|it| (&it.failure.nodes, it.demands)).eq(lost));
    assert_eq!(found.links.len(), case.arcs.len());
    for (arc, link) in found.links.iter().enumerate() {
        let loads =
            || all.iter().map(|(nodes, (loads, _))| (nodes, &loads[arc].0[..], loads[arc].1));
        let needs: Vec<_> = loads().map(|(nodes, load, _)| (nodes, need(load))).collect();
        let worst = needs.iter().map(|it| it.1).fold(0.0, f64::max);
        assert!(is_near(link.replay, needs[0].1) && is_near(link.worst.replay, worst), "{link:?}");
        let first_worst = needs.iter().find(|it| is_near(it.1, worst)).unwrap();
        assert_eq!(&link.worst.failure.nodes, first_worst.0);
        assert!(is_near(link.sum_of_peaks, loads().map(|it| it.2).fold(0.0, f64::max)));

        // A load that is nowhere above the usual one gets no margin of its own.
        let usual = loads().next().unwrap().1;
        let rises = |load: &[f64]| load.iter().zip(usual).any(|(own, usual)| *own > usual + 1e-9);
        let mut least = 0.0f64;
        let mut most = 0.0f64;
        for (nodes, load, _) in loads() {
            let size = recommended(load, Aim { measure, unknown, target: TARGET });
            if nodes.is_empty() || rises(load) {
                least = least.max(size);
            }
            most = most.max(size);
        }
        for load in known.iter().map(|it| &it[arc]).filter(|it| it.iter().any(|it| !it.is_nan())) {
            if need(load) > worst {
                let size = recommended(load, Aim { measure, unknown, target: TARGET });
                least = least.max(need(load));
                most = most.max(size);
            }
        }
        let ours = link.recommended.unwrap();
        assert!(
            (least * (1.0 - 1e-5)..=most * (1.0 + 1e-5)).contains(&ours),
            "{least} {ours} {most}"
        );
    }
}

proptest! {
    #![proptest_config(cases(40))]

    #[test]
    fn percentiles_under_every_failure_equal_a_plain_routers(case in any_case()) {
        check(&case, Measure::Congestion, 0.0);
    }
}

proptest! {
    #![proptest_config(cases(5))]

    #[test]
    fn so_do_the_needs_with_a_buffer(case in any_case()) {
        check(&case, Measure::Overflow, 6.0);
        check(&case, Measure::Loss, 2.0);
    }
}
