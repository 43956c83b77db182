//! Many links, each sized by itself.

mod document;

use serde::{Deserialize, Serialize, Serializer};
use serde_json::json;

use super::{SizeRequest, Sizing};
use crate::advice::SizeOptions;
use crate::ask::request::{Figures, takes_one_method};
use crate::batch::{
    Batch, Inventory, LinkDetails, LinkJob, Outcome, RowStore, Survey, by_rows, each_class,
    each_link, serialize_row,
};
use crate::cluster::FOR_LINKS;
use crate::error::{Result, Setting};
use crate::study::Study;
use crate::trace::LinkId;
use crate::warning::Warning;

/// What [`size_each`](crate::size_each) found. Its JSON has `rows`, `failed` and `warnings`.
#[derive(Clone)]
#[non_exhaustive]
pub struct Links {
    rows: RowStore<Sizing>,
    /// What a server was found to have, if it was asked for its ports.
    pub survey: Option<Survey>,
    /// The number of links that could not be sized.
    pub failed: usize,
    /// One warning for each code, in the words of the first link that raised it.
    pub warnings: Vec<Warning>,
}

/// One link of many.
///
/// Its JSON has `name`, `error` and the fields of a [`Sizing`]. For a link that failed, `error` is
/// the message, and `failure` is the whole [`Error`](crate::Error).
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct LinkRow {
    /// The name of the input, of the link in it, or both.
    pub name: String,
    /// What else is known of the link.
    pub details: LinkDetails,
    /// What [`size`](crate::size()) gives for this link alone, or why it could not be sized. If no
    /// method was named and the trace shows the target well, the method is `replay`.
    pub sizing: Result<Sizing>,
}

/// Sizes each input as a link of its own, and each series of an input that holds several. A
/// folder stands for its files, and a server is asked once for all its series.
///
/// A link that cannot be sized is a row with its error, and does not stop the others. The whole
/// fails only if the question itself is wrong, or if the only input is a server that fails.
///
/// ```
/// use burstline::{Cause, Input, Method, SizeRequest, size_each};
///
/// let export = Input::bytes("export", "time,in,out\n0,4,70\n1,2,80\n2,3,50\n3,1,60\n");
/// let mut request = SizeRequest::default();
/// request.files.inputs = vec![export, Input::file("lost.csv")];
/// request.options.method = Method::Replay;
/// request.options.target = 0.25;
/// let rows: Vec<_> = size_each(&request)?.rows().collect();
/// assert_eq!(rows[0].sizing.clone()?.direction.as_deref(), Some("out"));
/// assert_eq!(rows[0].sizing.clone()?.capacity.round(), 70.0);
/// assert!(rows[1].sizing.as_ref().is_err_and(|error| error.cause() == Cause::Missing));
/// # Ok::<(), burstline::Error>(())
/// ```
pub fn size_each(request: &SizeRequest) -> Result<Links> {
    let SizeRequest { files, options, figures, .. } = request;
    if request.all_methods {
        return Err(takes_one_method().at_option(Setting::Method));
    }
    request.sample.check(true)?;
    options.check_no_sample(Setting::Each)?;
    figures.outline(options).check()?;
    let job = SizeJob { options: options.clone(), figures: figures.clone() };
    let reading = request.reading();
    let inventory = Inventory::read(request.capacities.as_ref(), reading.decimal)?;
    let rows = match request.by {
        Some(by) => Batch {
            rows: each_class(&files.inputs, by, &reading, &options.effort, &job)?,
            survey: None,
        },
        None => each_link(&files.inputs, &reading, &inventory, &options.effort, &job)?,
    };
    Ok(Links::new(rows))
}

/// The size of one link of many.
#[derive(Serialize, Deserialize)]
pub(crate) struct SizeJob {
    options: SizeOptions,
    figures: Figures,
}

impl LinkJob for SizeJob {
    type Found = Sizing;
    const KIND: u8 = FOR_LINKS;
    const DOING: &str = "sizing";

    fn run(&self, _: &LinkId, _: &Inventory, study: &Study) -> Result<Sizing> {
        let mut options = self.figures.applied_to(&self.options, study.source.unit())?;
        // The progress is that of all the links, and each is sized where it is.
        options.effort = options.effort.step(options.effort.precision, 1.0);
        options.is_one_of_many = true;
        study.size(&options)
    }
}

impl Links {
    pub(crate) fn new(Batch { rows, survey }: Batch<Sizing>) -> Self {
        let named = rows.iter().map(|(link, found)| (link.name, found));
        let Outcome { failed, warnings } = Outcome::of(named, |found| found.warnings);
        Self { rows, survey, failed, warnings }
    }

    /// A row for each link, in the order of the inputs. Many rows wait in a temporary file, so that
    /// memory does not grow with their number.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = LinkRow> + use<> {
        self.rows.iter().map(|(link, sizing)| LinkRow {
            details: LinkDetails::of(&link),
            name: link.name,
            sizing,
        })
    }
}

by_rows!(Links, survey: Option<Survey>);

impl Serialize for LinkRow {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        let blanks = || json!({ "capacity": null, "buffer": null, "recommended": null });
        serialize_row(&self.name, &self.details, &self.sizing, blanks, serializer)
    }
}
