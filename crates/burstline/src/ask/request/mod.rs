//! What the requests of all commands share.
//!
//! A request holds all that a command was given, from its inputs to the files that it is to write.
//! A front end fills one in from text and runs it, and so knows no order of steps.

mod about;
mod answer;
mod argument;
mod figures;
mod files;
mod outputs;
mod sample;
mod shared;

pub use self::answer::Answer;
pub use self::argument::Argument;
pub(crate) use self::argument::{Takes, number, whole};
pub use self::figures::Figures;
pub use self::files::Files;
pub use self::sample::SampleFiles;
pub(crate) use self::shared::{require_each_for_sums, takes_one_method};
use crate::effort::Effort;
use crate::error::Result;

/// One command, with all that it was given. [`request`](crate::request()) makes one by its name.
///
/// ```
/// use burstline::{Argument, Input, Setting, Sizing, request};
///
/// let mut size = request("size").unwrap();
/// size.files().inputs.push(Input::bytes("polls", "time,kbit/s\n0,8\n60,24\n120,16\n"));
/// size.set(&Argument::text(Setting::Method, "replay"))?;
/// size.set(&Argument::text(Setting::Target, "0%"))?;
/// let answer = size.run()?;
/// assert_eq!(answer.result::<Sizing>().unwrap().capacity.round(), 24_000.0);
/// # Ok::<(), burstline::Error>(())
/// ```
pub trait Request: Send {
    /// What it reads, and where its table goes.
    fn files(&mut self) -> &mut Files;

    /// Its seed, who hears of its progress, and its cluster.
    fn effort(&mut self) -> &mut Effort;

    /// Gives an option the value that a user wrote. An option that the command lacks is refused.
    fn set(&mut self, argument: &Argument) -> Result<()>;

    /// Checks the outputs, reads the inputs, finds the answer, and writes each output whole.
    fn run(&self) -> Result<Answer>;
}
