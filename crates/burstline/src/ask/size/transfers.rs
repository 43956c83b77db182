//! What is particular to a capture's transfers in `size`.

use super::Sizing;
use super::case::{Case, Draft};
use crate::advice::{Footing, Record, RulesOfThumb, SLOWDOWN_TARGET, SizeOptions, USUAL_SLOWDOWN};
use crate::error::Result;
use crate::load::transfers::TransferLoad;
use crate::load::{Load, Slots};
use crate::queue::{Aim, Measure};
use crate::study::{SizedPart, Study, doubts};
use crate::warning::WarningCode;

/// A shorter buffer is worth a mention if the link could then be slower by this factor.
const WORTH_A_MENTION: f64 = 1.25;

pub(super) fn by_transfers(case: &Case) -> Result<Sizing> {
    let aim = case.aim;
    let load = TransferLoad::of(case.source.trace(), case.goal.slowdown, 1.0)?;
    let trace = case.source.required_trace()?;
    let beside = || (SizedPart::whole(case.study), RulesOfThumb::of(trace, &load, aim));
    let (need, (part, rules_of_thumb)) = rayon::join(|| load.least(aim), beside);
    let record = Record::of(Slots(trace.whole_slots()), None);
    let trials_in_each = match case.goal.slowdown {
        Some(_) => load.count() as f64 / trace.whole_slots().len() as f64,
        None => record.trials_in_each,
    };
    let footing = Footing::Adapting(Record { trials_in_each, ..record }, load.count());
    let Draft { mut sizing, need, .. } =
        case.size_for_need(&part, &load, trace.slot(), footing, need?)?;

    let (_, met) = load.replay(aim.measure, aim.unknown.link(need.value));
    sizing.transfers = Some(met);
    sizing.replay = Some(case.goal.given.in_seconds(need.value, trace.slot()));
    sizing.rules_of_thumb = rules_of_thumb?;
    let limits_delay = case.goal.slowdown.is_none() && aim.measure == Measure::Overflow;
    if limits_delay && !case.goal.finds_buffer() {
        let in_time = TransferLoad::of(Some(trace), Some(USUAL_SLOWDOWN), 1.0)?;
        let slower = in_time.search(Aim { target: SLOWDOWN_TARGET, ..aim });
        let slower = slower.filter(|size| WORTH_A_MENTION * size < need.value);
        sizing.capacity_with_short_buffer = slower.map(|size| size / trace.slot());
    }

    // The margin counts on steady traffic. What bears only on a model is left out.
    let of_traffic = case.study.warnings_for_whole();
    let warnings = &mut sizing.warnings;
    warnings.extend(load.doubts(&of_traffic, Some(aim.target)));
    warnings.extend(of_traffic.into_iter().filter(|it| it.code == WarningCode::NotStationary));
    if case.goal.finds_buffer() {
        warnings.extend(doubts::overloaded(case.source, sizing.capacity));
    }
    if case.goal.slowdown.is_none() && !doubts::shows(trace, aim.target) {
        warnings.push(load.beyond_data());
    }
    Ok(sizing)
}

impl Study {
    /// What the transfers of `today` need if they come from so many times as many users. It has no
    /// margin and no doubts of its own.
    pub(crate) fn size_for_more_users(
        &self,
        today: &Sizing,
        copies: f64,
        options: &SizeOptions,
    ) -> Result<Sizing> {
        let slot = self.source.slot();
        let case = Case::new(self, crate::advice::Goal::of(&self.source, options)?, options)?;
        let load = TransferLoad::of(self.source.trace(), today.goal.slowdown, copies)?;
        let case = Case { mean_rate: copies * case.mean_rate, ..case };
        let draft = case.size(&SizedPart::whole(self), &load, slot, Footing::Unmeasured)?;
        Ok(Sizing { warnings: Vec::new(), ..draft.sizing })
    }
}
