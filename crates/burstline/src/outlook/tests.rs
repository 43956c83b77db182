//! Chooses the rule on real links, with each source left out in turn. docs/accuracy.md has the command.

use std::collections::BTreeSet;
use std::path::Path;

use rayon::prelude::*;

use super::rule::Rule;
use super::*;
use crate::read::ReadOptions;
use crate::trace::Trace;

const KNOWN_WEEKS: [usize; 9] = [13, 26, 52, 78, 104, 156, 208, 416, 624];
const PERIODS: [usize; 3] = [13, 26, 52];
const CONFIDENCE: f64 = 0.9;
/// The dates are tried for links of so many times the highest need of the last four weeks.
const LINKS: [f64; 2] = [1.5, 2.5];

/// One order, at the default goal, for which a week's need is its busy level.
struct Case {
    source: String,
    past: Past,
    /// The logarithms of the highest need of the last four weeks, and of each later week's need.
    recent: f64,
    later: Vec<Option<f64>>,
}

#[derive(Clone, Copy, Default)]
struct Outcome {
    cost: f64,
    outgrown: f64,
    /// The shares of the links that ran out before their date, and that outlasted the period although
    /// their date was within it.
    late: f64,
    needless: f64,
}

fn cases_of(path: &Path) -> Vec<Case> {
    let name = path.file_name().unwrap().to_string_lossy();
    let trace = Trace::read(&[path], &ReadOptions::default()).unwrap();
    let in_a_week = (WEEK / trace.slot()).round() as usize;
    let need = |week: &[f64]| {
        let known = week.iter().filter(|amount| !amount.is_nan()).count();
        match (Calendar { slot: trace.slot(), phase: 0.0 }).weeks(week).first()?.state {
            WeekState::Measured(levels) if 2 * known >= in_a_week => Some(levels.busy),
            _ => None,
        }
    };
    let needs: Vec<_> = trace.whole_slots().chunks_exact(in_a_week).map(need).collect();
    let count = |weeks: &[Option<f64>]| weeks.iter().flatten().count();

    let mut cases = Vec::new();
    for known in KNOWN_WEEKS.into_iter().filter(|&known| known < needs.len()) {
        if needs[known - 1].is_none() || count(&needs[..known]) < 8 {
            continue;
        }
        let seen = &trace.whole_slots()[..known * in_a_week];
        let past = Past::of(&Calendar::of(&trace).weeks(seen), Some(seen));
        let recent = needs[known - 4..known].iter().flatten().copied().fold(f64::MIN, f64::max);
        for later in PERIODS.iter().filter_map(|period| needs.get(known..known + period)) {
            if 2 * count(later) >= later.len() {
                let source = name.split('-').next().unwrap().to_owned();
                cases.push(Case { source, past: past.clone(), recent, later: later.to_vec() });
            }
        }
    }
    cases
}

impl Case {
    fn by_rule(&self, rule: Rule) -> Outcome {
        let mut past = self.past.clone();
        past.trend = Trend::of(&past.weeks, rule);
        let needs: Vec<f64> = past.weeks.iter().map(|week| week.levels.busy).collect();
        let period = self.later.len();
        let outlook = Outlook::new(&past, &needs, Beliefs::default(), period);

        let size = outlook.lasting(period, CONFIDENCE);
        let mut outcome = self.outcome(size);
        for link in LINKS.map(|factor| self.recent + factor.ln()) {
            let share = |is: bool| f64::from(is) / LINKS.len() as f64;
            match (0..period).filter(|&week| self.later[week] > Some(link)).nth(1) {
                Some(week) => outcome.late += share(outlook.lasting(week + 1, CONFIDENCE) <= link),
                None => outcome.needless += share(size > link),
            }
        }
        outcome
    }

    /// A shortfall costs nine times as much as an excess, and neither counts past a factor of 20.
    fn outcome(&self, level: f64) -> Outcome {
        let mut later: Vec<f64> = self.later.iter().flatten().copied().collect();
        later.sort_by(|a, b| b.total_cmp(a));
        let excess = (level - later[1]).clamp(-20f64.ln(), 20f64.ln());
        let cost = f64::max(0.1 * excess, -0.9 * excess);
        Outcome { cost, outgrown: f64::from(excess < 0.0), ..Outcome::default() }
    }
}

fn candidates() -> Vec<Rule> {
    let rule = |number: usize| {
        let pick = |place: u32, values: [f64; 3]| values[number / 3usize.pow(place) % 3];
        Rule {
            memory: pick(0, [2.0, 4.0, 12.0]),
            odd: pick(1, [0.0, 3.0, 6.0]),
            level_doubt: pick(2, [0.35, 0.7, 1.4]),
            walk: pick(3, [0.02, 0.035, 0.06]),
            slope_deviation: pick(4, [0.01, 0.018, 0.03]),
            share_of_spurts: pick(5, [0.0, 0.5, 1.0]),
        }
    };
    (0..3usize.pow(6)).map(rule).collect()
}

#[test]
#[ignore = "needs real polls, in the files that BURSTLINE_POLLS lists"]
fn orders_last_on_sources_that_were_left_out() {
    let paths = std::env::var("BURSTLINE_POLLS").expect("set BURSTLINE_POLLS");
    let cases: Vec<Case> = paths.split_whitespace().flat_map(|it| cases_of(it.as_ref())).collect();
    let doubled: Vec<Outcome> = cases.iter().map(|it| it.outcome(it.recent + 2f64.ln())).collect();
    let rules = candidates();
    let try_rule = |&rule: &Rule| cases.iter().map(|case| case.by_rule(rule)).collect();
    let outcomes: Vec<Vec<Outcome>> = rules.par_iter().map(try_rule).collect();
    let cost = |outcomes: &[Outcome], counts: &dyn Fn(&str) -> bool| {
        let counted = cases.iter().zip(outcomes).filter(|(case, _)| counts(&case.source));
        counted.map(|(_, outcome)| outcome.cost).sum::<f64>()
    };

    let mut unseen = vec![Outcome::default(); cases.len()];
    for source in cases.iter().map(|case| case.source.as_str()).collect::<BTreeSet<_>>() {
        let elsewhere = |rule: usize| cost(&outcomes[rule], &|it| it != source);
        let best = (0..rules.len()).min_by(|&a, &b| elsewhere(a).total_cmp(&elsewhere(b))).unwrap();
        for place in (0..cases.len()).filter(|&place| cases[place].source == source) {
            unseen[place] = outcomes[best][place];
        }
        let here = cost(&unseen, &|it| it == source) / cost(&doubled, &|it| it == source);
        println!("{source}: cost {here:.2} by {:?}", rules[best]);
    }
    let mean = |of: fn(&Outcome) -> f64| unseen.iter().map(of).sum::<f64>() / cases.len() as f64;
    let relative = cost(&unseen, &|_| true) / cost(&doubled, &|_| true);
    println!("{} cases: cost {relative:.2}", cases.len());
    println!("outgrown {:.3}", mean(|it| it.outgrown));
    println!("late {:.3}, needless {:.3}", mean(|it| it.late), mean(|it| it.needless));
    assert!(relative < 1.0, "the 50 % rule does better");
}
