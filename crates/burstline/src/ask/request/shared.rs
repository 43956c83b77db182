//! The options that several commands share, from their text.

use super::{Argument, Takes, number, whole};
use crate::advice::SizeOptions;
use crate::effort::Effort;
use crate::error::{Error, Result, Setting, input_error, refuse};
use crate::method::Method;
use crate::read::{Input, ReadOptions};
use crate::units::{Unit, parse_time_unit};

impl Takes for SizeOptions {
    fn take(&mut self, argument: &Argument) -> Result<bool> {
        match argument.option {
            Setting::Delay => self.delay = Some(argument.time()?),
            Setting::Target => self.target = argument.share()?,
            Setting::Confidence => self.confidence = argument.share()?,
            Setting::Horizon => self.horizon = Some(argument.time()?),
            Setting::Slowdown => self.slowdown = Some(argument.parse(number)?),
            Setting::Method => {
                self.method = argument.parse(one_method)?;
                self.names_method = true;
            }
            Setting::Measure => self.measure = argument.parse(str::parse)?,
            Setting::Service => self.service = argument.parse(str::parse)?,
            _ => return self.effort.take(argument),
        }
        Ok(true)
    }
}

fn one_method(name: &str) -> Result<Method> {
    if name == "all" {
        return Err(takes_one_method());
    }
    name.parse()
}

/// The refusal of `all` as a method.
pub(crate) fn takes_one_method() -> Error {
    input_error!(BadOption, "this job takes one method; name it")
}

/// Refuses an inventory for one link, in a command that takes only its sums from it.
pub(crate) fn require_each_for_sums(inventory: Option<&Input>, is_for_many: bool) -> Result<()> {
    if inventory.is_some() && !is_for_many {
        refuse!(
            BadOption,
            "{} lists the sums among many links; give {} too, or add up one link with {}",
            Setting::Capacities,
            Setting::Each,
            Setting::Sum
        );
    }
    Ok(())
}

impl Takes for Effort {
    fn take(&mut self, argument: &Argument) -> Result<bool> {
        match argument.option {
            Setting::Seed => self.seed = argument.parse(whole)?,
            Setting::Precision => self.precision = argument.share()?,
            Setting::Budget => self.budget = argument.parse(number)?,
            _ => return Ok(false),
        }
        Ok(true)
    }
}

impl Takes for ReadOptions {
    fn take(&mut self, argument: &Argument) -> Result<bool> {
        let words = Some(argument.words());
        match argument.option {
            Setting::ReadAs => self.read_as = Some(argument.parse(str::parse)?),
            Setting::Slot => self.slot = Some(argument.time()?),
            Setting::Column => self.column = words,
            Setting::TimeColumn => self.time_column = words,
            Setting::Sheet => self.sheet = words,
            Setting::From => self.from = Some(argument.parse(Self::parse_moment)?),
            Setting::To => self.to = Some(argument.parse(Self::parse_moment)?),
            Setting::Interface => self.interface = words,
            Setting::Src => self.src = words,
            Setting::Dst => self.dst = words,
            Setting::Port => self.port = Some(argument.parse(whole)?),
            Setting::Vlan => self.vlan = Some(argument.parse(whole)?),
            Setting::Dscp => self.dscp = Some(argument.parse(Self::parse_dscp)?),
            Setting::Overhead => {
                self.overhead = Some(argument.parse(|text| Unit::bytes().parse_amount(text))?);
            }
            Setting::Count => self.count = true,
            Setting::Unit => self.unit = words,
            Setting::Speed => self.speed = words,
            Setting::TimeUnit => self.time_unit = Some(argument.parse(parse_time_unit)?),
            Setting::DateOrder => self.date_order = Some(argument.parse(str::parse)?),
            Setting::Decimal => self.decimal = Some(argument.parse(str::parse)?),
            Setting::Query => self.query.extend(words),
            Setting::Sum => self.sum = true,
            Setting::Last => self.last = Some(argument.time()?),
            Setting::TokenFile => self.token_file = Some(argument.path()),
            Setting::PasswordFile => self.password_file = Some(argument.path()),
            Setting::AllowHttp => self.allow_http = true,
            Setting::Tenant => self.tenant = words,
            Setting::Timeout => self.timeout = Some(argument.time()?),
            _ => return Ok(false),
        }
        Ok(true)
    }
}
