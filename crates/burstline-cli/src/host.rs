//! What a program that runs the commands brings, and the units of work that it passes on.

use std::ffi::OsString;
use std::sync::Arc;

use burstline::internal::{self, Cluster, Input, decode, encode};
use burstline::{Error, Model, Result};
use serde::{Deserialize, Serialize};

use crate::Arguments;
use crate::commands::{Command, Link};

const VERSION: &str = env!("CARGO_PKG_VERSION");

/// What a program gives a command beside its options.
#[derive(Default)]
pub struct Host {
    /// These take the place of the sources on the command line.
    pub inputs: Vec<Input>,
    /// The first input as a model, if the program holds it as one.
    pub model: Option<Model>,
    /// How the program's user wrote the call, for a report.
    pub call: String,
    /// Has units of work done by [`work`], elsewhere.
    pub cluster: Option<Cluster>,
}

#[derive(Serialize, Deserialize)]
pub(crate) enum Work {
    Library(Vec<u8>),
    /// A command line of `size`, and the link to size by it.
    Link(Vec<OsString>, Link),
}

impl Work {
    pub(crate) fn encode(self) -> Vec<u8> {
        encode(&(VERSION, self))
    }
}

impl Host {
    /// The cluster, as the library's own units reach it.
    pub(crate) fn library_cluster(&self) -> Option<Cluster> {
        let cluster = self.cluster.clone()?;
        Some(Arc::new(move |units| {
            cluster(units.into_iter().map(|unit| Work::Library(unit).encode()).collect())
        }))
    }
}

/// Does one unit of work, and gives its summary.
pub fn work(unit: &[u8]) -> Result<Vec<u8>> {
    let version: String = decode(unit)?;
    if version != VERSION {
        return Err(Error::input(format!(
            "a worker has burstline {VERSION}, and its work is from {version}; install one \
             version everywhere"
        )));
    }
    match decode::<(String, Work)>(unit)?.1 {
        Work::Library(unit) => internal::work(&unit),
        Work::Link(words, link) => match Arguments::read(words)? {
            Arguments { command: Command::Size(size), common } => {
                Ok(encode(&link.size(&size, &common)))
            }
            _ => Err(Error::input("only `size` works link by link")),
        },
    }
}
