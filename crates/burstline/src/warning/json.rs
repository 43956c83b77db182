//! A warning as JSON, and as the bytes that pass between the machines of a cluster.

use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::{Map, Value};

use super::{Warning, WarningCode, from_data};
use crate::error::{Spelling, Text};

/// The fields of a warning's JSON. Traces in the oldest pickles have no `data`.
#[derive(Serialize, Deserialize)]
struct Json {
    code: WarningCode,
    message: String,
    #[serde(default)]
    data: Map<String, Value>,
}

impl Serialize for Warning {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let code = self.code;
        let data = self.data.clone();
        if serializer.is_human_readable() {
            let message = self.message_in(Spelling::in_force());
            return Json { code, message, data }.serialize(serializer);
        }
        (code, data, &self.text).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Warning {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        if deserializer.is_human_readable() {
            let Json { code, message, data } = Json::deserialize(deserializer)?;
            let text = words_for(&data).unwrap_or_else(|| Text::plain(&message));
            return Ok(Self { code, data, text });
        }
        let (code, data, text) = Deserialize::deserialize(deserializer)?;
        Ok(Self { code, data, text })
    }
}

/// Puts stored data into words again, so that a stored warning can still be spelt in every way.
fn words_for(data: &Map<String, Value>) -> Option<Text> {
    let data = Value::Object(data.clone());
    let mut warning = from_data(&data)?;
    if let Some(name) = data["file"].as_str() {
        warning = warning.in_file(name);
    }
    if let (Some(name), Some(more)) = (data["link"].as_str(), data["more_links"].as_u64()) {
        warning = warning.for_links(name, more as usize);
    }
    Some(warning.text)
}
