//! An error as JSON, and as the bytes that pass between the machines of a cluster.

use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::{Map, Value, json};

use super::{Cause, Details, Error, ErrorKind, Place, Setting, Spelling, Text};

/// The fields of an error's JSON. Release 0.1.0 wrote only the first two.
#[derive(Serialize, Deserialize)]
struct Json {
    kind: ErrorKind,
    message: String,
    #[serde(default)]
    cause: String,
    #[serde(default)]
    data: Map<String, Value>,
    #[serde(default)]
    place: Place,
    #[serde(default)]
    option: Option<Setting>,
    #[serde(default)]
    choices: Vec<String>,
}

impl Serialize for Error {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if !serializer.is_human_readable() {
            return self.0.serialize(serializer);
        }
        let Details { kind, cause, text, place, option, choices } = (*self.0).clone();
        let (message, (cause, data)) = (text.spelt(Spelling::in_force()), name_and_figures(cause));
        Json { kind, message, cause, data, place, option, choices }.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Error {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        if !deserializer.is_human_readable() {
            return Deserialize::deserialize(deserializer).map(Self);
        }
        let Json { kind, message, cause, data, place, option, choices } =
            Json::deserialize(deserializer)?;
        let tagged = if data.is_empty() { json!(cause) } else { json!({ cause: data }) };
        // A cause that a later release added is still an error with a message.
        let cause = serde_json::from_value(tagged).unwrap_or_default();
        let text = Text::plain(message);
        Ok(Self(Box::new(Details { kind, cause, text, place, option, choices })))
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
