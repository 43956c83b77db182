//! Options that take one of a few words, and the refusal of any other word.

use super::{Error, Setting, input_error};

/// Defines an enum that is parsed from its words in any case, and shown and serialised as them.
///
/// The noun after the option completes the refusal "there is no …".
macro_rules! words {
    (
        $(#[$attribute:meta])*
        $name:ident for $option:path, $noun:literal {
            $($(#[$each:meta])* $variant:ident = $word:literal,)*
        }
    ) => {
        #[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
        $(#[$attribute])*
        #[non_exhaustive]
        pub enum $name { $($(#[$each])* #[serde(rename = $word)] $variant,)* }

        impl std::str::FromStr for $name {
            type Err = $crate::Error;

            fn from_str(text: &str) -> $crate::Result<Self> {
                match text.to_lowercase().as_str() {
                    $($word => Ok(Self::$variant),)*
                    _ => Err($crate::error::unknown_word($option, $noun, text, &[$($word),*])),
                }
            }
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.write_str(match self { $(Self::$variant => $word,)* })
            }
        }
    };
}
pub(crate) use words;

pub(crate) fn unknown_word(option: Setting, noun: &str, text: &str, words: &[&str]) -> Error {
    let (last, others) = words.split_last().expect("an option has words");
    let others = others.join(", ");
    input_error!(BadOption, "there is no {noun} '{text}'; use {others} or {last}")
        .with_choices(option, words)
}

#[cfg(test)]
mod tests {
    use crate::{Measure, Setting};

    #[test]
    fn a_word_is_read_in_any_case_and_another_is_refused_with_the_choices() {
        assert_eq!("Loss".parse(), Ok(Measure::Loss));
        let error = "delay".parse::<Measure>().unwrap_err();
        let message = "there is no measure 'delay'; use overflow, congestion or loss";
        assert_eq!(error.to_string(), message);
        assert_eq!(error.option(), Some(Setting::Measure));
        assert_eq!(error.choices(), ["overflow", "congestion", "loss"]);
    }
}
