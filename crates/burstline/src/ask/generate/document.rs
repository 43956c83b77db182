//! What was generated.

use crate::error::Spelling;
use crate::model::Generated;
use crate::present::words::count;
use crate::present::{Summarize, Summary};
use crate::units::show_time;

impl Summarize for Generated {
    fn summary(&self, spelling: Spelling) -> Summary {
        let (slot, duration) = (show_time(self.slot), show_time(self.duration));
        let verb = self
            .output
            .as_ref()
            .map_or("the sample has".into(), |file| format!("the file {file} has"));
        let answer = format!(
            "{verb} {duration} of synthetic traffic, in {} of {slot}",
            count(self.slots, "slot")
        );
        let mut summary = Summary::new(&answer, &self.warnings, spelling);
        let [own, expected] = [self.mean_rate, self.model_mean_rate].map(|it| self.unit.rate(it));
        summary.brief.fact("Mean rate", format!("{own} in this sample, {expected} in the model"));
        if let Some(capture) = &self.capture {
            let (packets, size, bytes) = (capture.packets, capture.packet_size, capture.bytes);
            summary.brief.fact(
                "Capture",
                format!(
                    "{} of {size} bytes, with {} in all",
                    count(packets, "packet"),
                    count(bytes, "byte")
                ),
            );
        } else if self.format == "npy" {
            let note = format!("the array holds no times; read it with a slot of {} s", self.slot);
            summary.brief.fact("Note", note);
        }
        summary
    }
}
