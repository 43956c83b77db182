//! One run of a command: its arguments go into the library's request, and its answer is printed.

use std::ffi::{OsStr, OsString};

use burstline::{
    Answer, Argument, Cause, Detail, Error, Input, ReportOptions, Request, Result, Setting,
    Spelling, Summarize,
};
use clap::parser::ValueSource;
use clap::{Arg, ArgMatches, Command};

use crate::common::Common;
use crate::options::{CSV, LINKS, SOURCES};
use crate::terminal;

/// What goes to standard output.
#[derive(Clone, Copy, PartialEq)]
enum Printed {
    Words,
    Json,
    /// The table and nothing else, so that it can be piped. The answer goes to standard error.
    Table,
    /// The same for `bin`, which is used to check a reading, and so says how the file was read.
    Slots,
}

/// A command, and the arguments that it was given.
pub struct Invocation<'a> {
    pub command: &'a Command,
    pub arguments: &'a ArgMatches,
    pub common: &'a Common,
}

impl Invocation<'_> {
    /// Does the work and prints the answer. It gives whether any input was answered for.
    pub fn run(&self) -> Result<bool> {
        let printed = self.printed()?;
        // The request is dropped here, which clears its line of progress before anything is printed.
        let answer = self.request()?.run()?;
        self.print(&answer, printed)?;
        Ok(!answer.all_failed)
    }

    fn request(&self) -> Result<Box<dyn Request>> {
        let mut request =
            burstline::request(self.command.get_name()).expect("each command has one");
        *request.effort() = self.common.effort();
        let paths = self.values(LINKS).into_iter().chain(self.values(SOURCES));
        request.files().inputs = paths.map(Input::file).collect();
        request.files().written = Some(self.command_line());
        for option in self.command.get_arguments().filter(|option| !option.is_global_set()) {
            let Some(setting) = setting_of(option) else { continue };
            for value in self.option_values(option) {
                request.set(&Argument::text(setting, value))?;
            }
        }
        Ok(request)
    }

    /// The command line for a page to show, as a shell would take it.
    fn command_line(&self) -> String {
        let mut arguments: Vec<&Arg> = self.command.get_arguments().collect();
        arguments.retain(|argument| !self.values(argument.get_id().as_str()).is_empty());
        arguments.sort_by_key(|argument| self.arguments.index_of(argument.get_id().as_str()));
        let mut words = vec!["burstline".to_owned(), self.command.get_name().to_owned()];
        for argument in arguments {
            for value in self.option_values(argument) {
                words.extend(flag_of(argument));
                let value = value.to_string_lossy();
                if argument.is_positional() {
                    words.push(quoted(&ReportOptions::shown(None, &value)));
                } else if argument.get_action().takes_values() {
                    let shown =
                        setting_of(argument).map(|it| ReportOptions::shown(Some(it), &value));
                    words.push(quoted(shown.as_deref().unwrap_or(&value)));
                }
            }
        }
        words.join(" ")
    }

    /// The values of an option. Those of a list are one, with commas between them.
    fn option_values(&self, option: &Arg) -> Vec<OsString> {
        let values = self.values(option.get_id().as_str());
        if option.get_value_delimiter().is_some() && !values.is_empty() {
            return vec![values.join(OsStr::new(","))];
        }
        values
    }

    /// What the user wrote for an argument, if the command has it.
    fn values(&self, id: &str) -> Vec<OsString> {
        match self.arguments.try_get_raw(id) {
            Ok(Some(values))
                if self.arguments.value_source(id) == Some(ValueSource::CommandLine) =>
            {
                values.map(OsStr::to_owned).collect()
            }
            _ => Vec::new(),
        }
    }

    fn printed(&self) -> Result<Printed> {
        let output = self.values("output");
        let names_standard_output = output == ["-"];
        let has_no_file = output.is_empty() || names_standard_output;
        let wants_csv = !self.values(CSV).is_empty();
        Ok(match self.command.get_name() {
            "generate" if has_no_file && self.common.json => {
                let fault = "--json needs standard output; name a file with -o";
                return Err(Error::new(Cause::BadOption, fault));
            }
            _ if self.common.json => Printed::Json,
            "bin" if has_no_file => Printed::Slots,
            // The library streams this table itself, and the answer holds none.
            "generate" if has_no_file => Printed::Table,
            // Its file is for the model.
            "fit" if wants_csv => Printed::Table,
            _ if names_standard_output || (wants_csv && has_no_file) => Printed::Table,
            _ => Printed::Words,
        })
    }

    fn print(&self, answer: &Answer, printed: Printed) -> Result<()> {
        let mut summary = answer.summary(Spelling::Command);
        let is_full = self.common.details || self.common.json;
        let detail = if is_full { Detail::Full } else { Detail::Brief };
        if printed == Printed::Words && !is_full && summary.has_details() {
            summary.add("More", "--details gives the rest");
        }
        terminal::write(|out| match printed {
            Printed::Words => Ok(out.write_all(summary.text(detail).as_bytes())?),
            Printed::Json => {
                answer.write_json(out, Spelling::Command, true)?;
                Ok(writeln!(out)?)
            }
            Printed::Table | Printed::Slots => match answer.table() {
                Some(table) => table.write_csv(out),
                None => Ok(()),
            },
        })?;
        match printed {
            Printed::Table => terminal::aside(summary.answer()),
            Printed::Slots => terminal::aside(&summary.text(Detail::Brief)),
            Printed::Words | Printed::Json => {}
        }
        for line in summary.warnings(detail) {
            terminal::aside(&line);
        }
        Ok(())
    }
}

/// The library's option for one of the command's, unless that is only about printing.
fn setting_of(option: &Arg) -> Option<Setting> {
    Setting::named(&flag_of(option)?, Spelling::Command)
}

fn flag_of(option: &Arg) -> Option<String> {
    match option.get_short() {
        Some(short) => Some(format!("-{short}")),
        None => Some(format!("--{}", option.get_long()?)),
    }
}

fn quoted(word: &str) -> String {
    let is_plain = |c: char| c.is_alphanumeric() || "%+,-./:=@_".contains(c);
    if !word.is_empty() && word.chars().all(is_plain) {
        word.to_owned()
    } else {
        format!("'{}'", word.replace('\'', r"'\''"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_library_takes_every_option_that_a_command_offers() {
        for command in crate::commands::all() {
            let options =
                command.get_arguments().filter(|it| !it.is_positional() && it.get_id() != CSV);
            for option in options {
                let setting = setting_of(option).unwrap_or_else(|| panic!("{option:?}"));
                let mut request = burstline::request(command.get_name()).unwrap();
                let refusal = request.set(&Argument::text(setting, "1")).err();
                let refusal = refusal.map(|error| error.to_string()).unwrap_or_default();
                assert!(!refusal.contains("takes no"), "{}: {refusal}", command.get_name());
            }
        }
    }
}
