//! An error as JSON, and as the bytes that pass between the machines of a cluster.

use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::{Map, Value, json};

use super::{Cause, Details, Error, ErrorKind, Place, Setting, Spelling};

/// The fields of an error's JSON.
#[derive(Serialize)]
struct Json {
    kind: ErrorKind,
    message: String,
    cause: String,
    data: Map<String, Value>,
    place: Place,
    option: Option<Setting>,
    choices: Vec<String>,
}

impl Serialize for Error {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if !serializer.is_human_readable() {
            return self.0.serialize(serializer);
        }
        let Details { kind, cause, text, place, option, choices } = (*self.0).clone();
        let message = text.spelt(Spelling::in_force());
        let (cause, data) = name_and_figures(cause);
        Json { kind, message, cause, data, place, option, choices }.serialize(serializer)
    }
}

/// Only the form that passes between machines is read back.
impl<'de> Deserialize<'de> for Error {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Deserialize::deserialize(deserializer).map(Self)
    }
}

/// Serde writes a cause as its name alone, or as an object whose one key is the name.
fn name_and_figures(cause: Cause) -> (String, Map<String, Value>) {
    match json!(cause) {
        Value::String(name) => (name, Map::new()),
        Value::Object(tagged) => match tagged.into_iter().next() {
            Some((name, Value::Object(figures))) => (name, figures),
            _ => Default::default(),
        },
        _ => Default::default(),
    }
}
