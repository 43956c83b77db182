//! What was generated.

use crate::error::Spelling;
use crate::model::Generated;
use crate::present::words::count;
use crate::present::{Summarize, Summary};
use crate::units::show_time;

impl Summarize for Generated {
    fn summary(&self, spelling: Spelling) -> Summary {
        let slot = show_time(self.slot);
        let duration = show_time(self.duration);
        let subject = match &self.output {
            Some(file) => format!("the file {file}"),
            None => "the sample".into(),
        };
        let answer = format!(
            "{subject} has {duration} of synthetic traffic, in {} of {slot}",
            count(self.slots, "slot")
        );
        let mut summary = Summary::new(&answer, &self.warnings, spelling);
        let [own, expected] = [self.mean_rate, self.model_mean_rate].map(|it| self.unit.rate(it));
        summary.brief.fact("Mean rate", format!("{own} in this sample, {expected} in the model"));
        if let Some(capture) = &self.capture {
            let packets = count(capture.packets, "packet");
            let total = count(capture.bytes, "byte");
            let size = capture.packet_size;
            summary
                .brief
                .fact("Capture", format!("{packets} of {size} bytes, with {total} in all"));
        } else if self.format == "npy" {
            let note = format!("the array holds no times; read it with a slot of {} s", self.slot);
            summary.brief.fact("Note", note);
        }
        summary
    }
}
