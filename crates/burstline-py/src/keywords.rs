//! Python's keywords as the library's options.

use std::collections::HashMap;
use std::ffi::OsString;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use burstline::{
    Cause, Effort, Error, Method, ReadOptions, Result, Setting, SizeRequest, Spelling, Unit,
    parse_share, parse_time,
};
use pyo3::prelude::*;

/// More threads than this are surely a slip.
const MOST_THREADS: u64 = 1024;

/// The keywords that were given. Any figure may carry a suffix, so each value comes as text, which
/// keeps every digit of a number. The items of a list have commas between them.
#[derive(FromPyObject)]
pub struct Keywords(HashMap<String, OsString>);

impl Keywords {
    /// Whether a keyword that is true or false was given as true.
    pub fn has(&self, keyword: &str) -> bool {
        self.0.contains_key(keyword)
    }

    fn raw(&self, option: Setting) -> Option<&OsString> {
        self.0.get(&option.name_in(Spelling::Python))
    }

    pub fn text(&self, option: Setting) -> Option<String> {
        self.raw(option).map(|text| text.to_string_lossy().into_owned())
    }

    pub fn path(&self, option: Setting) -> Option<PathBuf> {
        self.raw(option).map(PathBuf::from)
    }

    /// The file for a table, which the command would print for `-`.
    pub fn table_file(&self) -> Option<PathBuf> {
        self.path(Setting::Output).filter(|path| path != Path::new("-"))
    }

    /// The value of an option, if it was given. An error names the option.
    pub fn one<T>(&self, option: Setting, parse: impl Fn(&str) -> Result<T>) -> Result<Option<T>> {
        self.text(option)
            .map(|text| parse(&text).map_err(|error| error.at_option(option)))
            .transpose()
    }

    /// The values of an option that takes a list.
    pub fn list<T>(&self, option: Setting, parse: impl Fn(&str) -> Result<T>) -> Result<Vec<T>> {
        Ok(self.one(option, |text| text.split(',').map(&parse).collect())?.unwrap_or_default())
    }

    /// The value of an option that takes one of a few words, or its default.
    pub fn word<T: FromStr<Err = Error> + Default>(&self, option: Setting) -> Result<T> {
        Ok(self.one(option, str::parse)?.unwrap_or_default())
    }

    /// The value of an option that counts something.
    pub fn whole<T: TryFrom<u64>>(&self, option: Setting) -> Result<Option<T>> {
        self.one(option, |text| whole(text, 0..=u64::MAX))
    }

    pub fn threads(&self) -> Result<Option<usize>> {
        self.one(Setting::Threads, |text| whole(text, 1..=MOST_THREADS))
    }

    /// Whether `method` asks for every method.
    pub fn asks_for_all(&self) -> bool {
        self.text(Setting::Method).is_some_and(|names| names.split(',').any(|name| name == "all"))
    }

    pub fn effort(&self) -> Result<Effort> {
        let mut effort = Effort::default();
        effort.seed = self.whole(Setting::Seed)?.unwrap_or(effort.seed);
        effort.precision = self.one(Setting::Precision, parse_share)?.unwrap_or(effort.precision);
        effort.budget = self.one(Setting::Budget, number)?.unwrap_or(effort.budget);
        Ok(effort)
    }

    /// What is to be sized. With `method="all"`, its method is the default.
    pub fn request(&self, effort: Effort) -> Result<SizeRequest> {
        let mut request = SizeRequest::default();
        request.buffer = self.text(Setting::Buffer);
        request.capacity = self.text(Setting::Capacity);
        request.link_rates = self.list(Setting::LinkRates, |text| Ok(text.to_owned()))?;
        let options = &mut request.options;
        options.delay = self.one(Setting::Delay, parse_time)?;
        options.horizon = self.one(Setting::Horizon, parse_time)?;
        options.target = self.one(Setting::Target, parse_share)?.unwrap_or(options.target);
        options.confidence =
            self.one(Setting::Confidence, parse_share)?.unwrap_or(options.confidence);
        options.measure = self.word(Setting::Measure)?;
        options.service = self.word(Setting::Service)?;
        options.method = self.one(Setting::Method, method)?.flatten().unwrap_or_default();
        options.effort = effort;
        Ok(request)
    }

    /// The same for a job that has no room for more than one method.
    pub fn request_by_one_method(&self, effort: Effort) -> Result<SizeRequest> {
        if self.asks_for_all() {
            let error = Error::new(Cause::BadOption, "this job takes one method; name it");
            return Err(error.at_option(Setting::Method));
        }
        self.request(effort)
    }

    /// How to read a trace, in slots that are fine enough for `delay`.
    pub fn reading(&self, delay: Option<f64>) -> Result<ReadOptions> {
        let time_unit = |text: &str| parse_time(&format!("1 {text}")).or_else(|_| parse_time(text));
        let mut options = ReadOptions::default();
        options.delay = delay;
        options.count = self.has("count");
        options.column = self.text(Setting::Column);
        options.time_column = self.text(Setting::TimeColumn);
        options.sheet = self.text(Setting::Sheet);
        options.interface = self.text(Setting::Interface);
        options.src = self.text(Setting::Src);
        options.dst = self.text(Setting::Dst);
        options.unit = self.text(Setting::Unit);
        options.speed = self.text(Setting::Speed);
        options.query = self.text(Setting::Query);
        options.token_file = self.path(Setting::TokenFile);
        options.password_file = self.path(Setting::PasswordFile);
        options.last = self.one(Setting::Last, parse_time)?;
        options.timeout = self.one(Setting::Timeout, parse_time)?;
        options.port = self.whole(Setting::Port)?;
        options.vlan = self.whole(Setting::Vlan)?;
        options.dscp = self.one(Setting::Dscp, ReadOptions::parse_dscp)?;
        options.read_as = self.one(Setting::ReadAs, str::parse)?;
        options.date_order = self.one(Setting::DateOrder, str::parse)?;
        options.decimal = self.one(Setting::Decimal, str::parse)?;
        options.slot = self.one(Setting::Slot, parse_time)?;
        options.time_unit = self.one(Setting::TimeUnit, time_unit)?;
        options.from = self.one(Setting::From, ReadOptions::parse_moment)?;
        options.to = self.one(Setting::To, ReadOptions::parse_moment)?;
        options.overhead = self.one(Setting::Overhead, |text| Unit::bytes().parse_amount(text))?;
        Ok(options)
    }
}

/// The method of this name, or `None` for `all`.
pub fn method(name: &str) -> Result<Option<Method>> {
    (name != "all").then(|| name.parse()).transpose()
}

/// A number with no suffix.
pub fn number(text: &str) -> Result<f64> {
    text.parse().map_err(|_| Error::new(Cause::BadOption, format!("'{text}' is not a number")))
}

/// A whole number within a range and within its type. It may be written as a float, such as `1e6`.
pub fn whole<T: TryFrom<u64>>(text: &str, range: RangeInclusive<u64>) -> Result<T> {
    let is_whole = |float: &f64| float.fract() == 0.0 && *float >= 0.0;
    let number = text.parse().ok().or_else(|| Some(text.parse().ok().filter(is_whole)? as u128));
    let fault = match number.map(u64::try_from) {
        Some(Ok(number)) if range.contains(&number) => match T::try_from(number) {
            Ok(number) => return Ok(number),
            Err(_) => "is too large".into(),
        },
        Some(Err(_)) => "is too large".into(),
        _ if *range.end() == u64::MAX => {
            format!("must be a whole number, {} or more", range.start())
        }
        _ => format!("must be a whole number from {} to {}", range.start(), range.end()),
    };
    Err(Error::new(Cause::BadOption, format!("'{text}' {fault}")))
}
