//! `--method`

use burstline::{Cause, Error, Method, Result, Setting};

/// One method, or all that apply.
#[derive(Clone, Copy, PartialEq)]
pub enum Choice {
    One(Method),
    All,
}

impl Choice {
    pub fn parse(name: &str) -> Result<Self> {
        if name == "all" { Ok(Self::All) } else { name.parse().map(Self::One) }
    }

    pub fn one(self) -> Option<Method> {
        match self {
            Self::One(method) => Some(method),
            Self::All => None,
        }
    }

    /// Refuses `all` for a job that has no room for more than one method.
    pub fn require_one(self) -> Result<()> {
        let error = Error::new(Cause::BadOption, "this job takes one method; name it");
        self.one().map(drop).ok_or(error.at_option(Setting::Method))
    }
}
