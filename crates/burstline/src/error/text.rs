//! Sentences that keep the options that they name apart from their other words.

use std::cell::RefCell;
use std::fmt::{self, Display};

use serde::{Deserialize, Serialize};

use super::setting::{Job, Mention, Setting};
use super::spelling::Spelling;

/// A message whose options are not yet spelt. [`text!`] makes one.
///
/// Plain words are never looked into, so a file called `--slot` keeps its name in Python.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Text(Vec<Piece>);

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
enum Piece {
    Words(String),
    Mention(Mention),
}

impl Text {
    /// Words that name no option.
    pub(crate) fn plain(words: impl Into<String>) -> Self {
        Self(vec![Piece::Words(words.into())])
    }

    /// The sentence as one front end writes it.
    pub(crate) fn spelt(&self, spelling: Spelling) -> String {
        let mut sentence = String::new();
        for piece in &self.0 {
            match piece {
                Piece::Words(words) => sentence.push_str(words),
                Piece::Mention(mention) => sentence.push_str(&mention.spelt(spelling)),
            }
        }
        sentence
    }

    /// The first option that the sentence names.
    pub(super) fn first_setting(&self) -> Option<Setting> {
        self.0.iter().find_map(|piece| match piece {
            Piece::Mention(Mention::Setting(setting, _)) => Some(*setting),
            _ => None,
        })
    }

    /// The values that the sentence gives to an option.
    pub(super) fn values_of(&self, option: Setting) -> Vec<String> {
        let value = |piece: &Piece| match piece {
            Piece::Mention(Mention::Setting(setting, value)) if *setting == option => value.clone(),
            _ => None,
        };
        self.0.iter().filter_map(value).collect()
    }
}

/// Like `format!`, but makes a [`Text`].
///
/// An argument after the string may be anything that `format!` shows, or a [`Setting`], a [`Job`],
/// a [`Mention`] or another [`Text`]. Those four have no `Display`, so that one cannot be turned
/// into plain words by mistake.
macro_rules! text {
    ($format:literal $(, $argument:expr)* $(,)?) => {{
        let draft = $crate::error::Draft::default();
        draft.write(format_args!($format $(, draft.argument(&$argument))*));
        draft.finish()
    }};
}
pub(crate) use text;

/// The [`Text`] that [`text!`] is writing.
///
/// The formatter writes plain words to it, and a typed argument adds itself when its turn comes.
#[derive(Default)]
pub(crate) struct Draft(RefCell<Vec<Piece>>);

impl Draft {
    pub(crate) fn write(&self, arguments: fmt::Arguments<'_>) {
        // Adding to a draft never fails, and neither does showing any of our values.
        let _ = fmt::write(&mut &*self, arguments);
    }

    pub(crate) fn argument<'a>(&'a self, phrase: &'a dyn Phrase) -> impl Display + 'a {
        Argument { draft: self, phrase }
    }

    pub(crate) fn finish(self) -> Text {
        Text(self.0.into_inner())
    }

    fn mention(&self, mention: Mention) -> fmt::Result {
        self.0.borrow_mut().push(Piece::Mention(mention));
        Ok(())
    }
}

impl fmt::Write for &Draft {
    fn write_str(&mut self, more: &str) -> fmt::Result {
        let mut pieces = self.0.borrow_mut();
        match pieces.last_mut() {
            Some(Piece::Words(words)) => words.push_str(more),
            _ => pieces.push(Piece::Words(more.to_owned())),
        }
        Ok(())
    }
}

struct Argument<'a> {
    draft: &'a Draft,
    phrase: &'a dyn Phrase,
}

impl Display for Argument<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.phrase.add_to(self.draft, f)
    }
}

/// Anything that can be an argument of [`text!`].
pub(crate) trait Phrase {
    /// Writes plain words to the formatter, or adds typed pieces to the draft behind it.
    fn add_to(&self, draft: &Draft, f: &mut fmt::Formatter<'_>) -> fmt::Result;
}

impl<T: Display> Phrase for T {
    fn add_to(&self, _: &Draft, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.fmt(f)
    }
}

impl Phrase for Setting {
    fn add_to(&self, draft: &Draft, _: &mut fmt::Formatter<'_>) -> fmt::Result {
        draft.mention(Mention::Setting(*self, None))
    }
}

impl Phrase for Job {
    fn add_to(&self, draft: &Draft, _: &mut fmt::Formatter<'_>) -> fmt::Result {
        draft.mention(Mention::Job(*self, None))
    }
}

impl Phrase for Mention {
    fn add_to(&self, draft: &Draft, _: &mut fmt::Formatter<'_>) -> fmt::Result {
        draft.mention(self.clone())
    }
}

impl Phrase for Text {
    fn add_to(&self, draft: &Draft, _: &mut fmt::Formatter<'_>) -> fmt::Result {
        draft.0.borrow_mut().extend_from_slice(&self.0);
        Ok(())
    }
}

impl Phrase for &Text {
    fn add_to(&self, draft: &Draft, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Text::add_to(self, draft, f)
    }
}
