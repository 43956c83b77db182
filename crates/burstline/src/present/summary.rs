//! The document of a result.

use super::blocks::Blocks;
use super::table::Table;
use super::warnings::Doubts;
use super::words::sentence;
use super::{notebook, terminal};
use crate::error::Spelling;
use crate::text::show_text;
use crate::warning::Warning;

/// A result that can be put into words for people. Every job's result is one.
pub trait Summarize {
    /// The result in words, with options named as one front end spells them.
    ///
    /// ```
    /// use burstline::{InspectOptions, Source, Spelling, Summarize, Trace, Unit, inspect};
    ///
    /// let trace = Trace::from_amounts(vec![100.0, 300.0], 1.0, Unit::bits())?;
    /// let found = inspect(&Source::Trace(trace), &InspectOptions::default())?;
    /// assert_eq!(
    ///     found.summary(Spelling::Rust).answer(),
    ///     "The traffic has a mean rate of 200 bit/s, and reaches 300 bit/s in its busiest 1 s."
    /// );
    /// # Ok::<(), burstline::Error>(())
    /// ```
    fn summary(&self, spelling: Spelling) -> Summary;

    /// Its rows, if it is a result that has some.
    fn table(&self) -> Option<Table<'_>> {
        None
    }
}

/// How much of a [`Summary`] to show.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Detail {
    /// The answer, a few lines of why, and the warnings that matter most.
    #[default]
    Brief,
    /// Everything.
    Full,
}

/// A result in words: one sentence that gives the answer, a few lines of why, and the details.
///
/// Text that came from a file stays text, in a terminal and in HTML. The wording is for people, and
/// may change in any release; programs should read the result's fields.
#[derive(Debug, Clone)]
pub struct Summary {
    answer: String,
    pub(crate) brief: Blocks,
    pub(crate) details: Blocks,
    pub(super) doubts: Doubts,
}

impl Summary {
    /// `answer` is a clause, which is made into a sentence here.
    pub(crate) fn new(answer: &str, warnings: &[Warning], spelling: Spelling) -> Self {
        Self {
            answer: show_text(&sentence(answer)),
            brief: Blocks::default(),
            details: Blocks::default(),
            doubts: Doubts::new(warnings, spelling),
        }
    }

    /// The sentence that gives the answer.
    ///
    /// ```
    /// # use burstline::*;
    /// let mut request = BinRequest::default();
    /// request.files.inputs = vec![Input::bytes("polls", "time,bytes\n0,3\n1,1\n")];
    /// let binned = bin(&request)?;
    /// let summary = binned.summary(Spelling::Rust);
    /// assert_eq!(summary.answer(), "The trace has 2 slots of 1 s, with 4 B in all.");
    /// # Ok::<(), Error>(())
    /// ```
    pub fn answer(&self) -> &str {
        &self.answer
    }

    /// Adds a labelled line to the brief form, for what only the caller knows.
    ///
    /// ```
    /// # use burstline::*;
    /// # let mut request = BinRequest::default();
    /// # request.files.inputs = vec![Input::bytes("polls", "3\n1\n2\n")];
    /// # let binned = bin(&request)?;
    /// let mut summary = binned.summary(Spelling::Rust);
    /// summary.add("Wrote", "slots.csv");
    /// assert!(summary.text(Detail::Brief).ends_with("slots.csv\n"));
    /// # Ok::<(), Error>(())
    /// ```
    pub fn add(&mut self, label: &str, text: &str) {
        self.brief.aside(label, text);
    }

    /// Whether the full form says more than the brief one.
    ///
    /// ```
    /// # use burstline::*;
    /// # let mut request = BinRequest::default();
    /// # request.files.inputs = vec![Input::bytes("polls", "3\n1\n2\n")];
    /// # let binned = bin(&request)?;
    /// assert!(!binned.summary(Spelling::Rust).has_details());
    /// # Ok::<(), Error>(())
    /// ```
    pub fn has_details(&self) -> bool {
        !self.details.0.is_empty() || self.doubts.has_more()
    }

    /// The lines to print, without the [`warnings`](Self::warnings).
    ///
    /// ```
    /// # use burstline::*;
    /// # let mut request = BinRequest::default();
    /// # request.files.inputs = vec![Input::bytes("polls", "3\n1\n2\n")];
    /// # let binned = bin(&request)?;
    /// let summary = binned.summary(Spelling::Rust);
    /// assert_eq!(summary.text(Detail::Brief).lines().next(), Some(summary.answer()));
    /// # Ok::<(), Error>(())
    /// ```
    pub fn text(&self, detail: Detail) -> String {
        let mut text = format!("{}\n", self.answer);
        terminal::add_blocks(&mut text, &self.brief);
        if detail == Detail::Full {
            terminal::add_blocks(&mut text, &self.details);
        }
        text
    }

    /// A line for each warning, the weightiest first. The brief form never leaves out a grave one,
    /// and its last line counts those that it did leave out.
    ///
    /// ```
    /// # use burstline::*;
    /// let mut request = BinRequest::default();
    /// request.files.inputs = vec![Input::bytes("polls", "0,3\n1,1\n2,2\n")];
    /// let binned = bin(&request)?;
    /// let lines = binned.summary(Spelling::Rust).warnings(Detail::Brief);
    /// assert!(lines[0].starts_with("warning (assumed_amounts): "));
    /// # Ok::<(), Error>(())
    /// ```
    pub fn warnings(&self, detail: Detail) -> Vec<String> {
        self.doubts.lines(detail == Detail::Full)
    }

    /// All of it as a fragment of HTML, in which the details are folded away.
    ///
    /// ```
    /// # use burstline::*;
    /// let mut request = BinRequest::default();
    /// request.files.inputs = vec![Input::bytes("polls", "time,<i>\n0,3\n1,1\n")];
    /// let binned = bin(&request)?;
    /// assert!(binned.summary(Spelling::Rust).html().contains("&lt;i&gt;"));
    /// # Ok::<(), Error>(())
    /// ```
    pub fn html(&self) -> String {
        notebook::fragment(self)
    }
}
