//! The model file.

use std::path::Path;

use serde::Deserialize;
use serde::de::{Deserializer, Error as _, MapAccess, Visitor};
use serde_json::{Map, Value};

use super::on_off::component::count;
use super::{Component, Constant, Farima, Fgn, Model, OnOff, OnOffSeries, Ppbp, Pulses};
use crate::error::{Error, Result, input_error, refuse};
use crate::output::write_whole;
use crate::units::Unit;

/// The newest version of the file. It adds `pulses` to version 1.
const NEWEST_FORMAT: u64 = 2;

/// The oldest version that can hold these components, so that older releases open what they can.
pub(super) fn format_for(components: &[Component]) -> u64 {
    let has_pulses = components.iter().any(|component| matches!(component, Component::Pulses(_)));
    if has_pulses { NEWEST_FORMAT } else { 1 }
}

impl<'de> Deserialize<'de> for Model {
    /// The fields are checked as those of a file are.
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        Self::from_json(&Value::deserialize(deserializer)?.to_string()).map_err(D::Error::custom)
    }
}

impl Model {
    /// Reads a model file.
    ///
    /// ```
    /// # let folder = tempfile::tempdir()?;
    /// # let path = folder.path().join("model.json");
    /// let text = r#"{"format": 1, "slot": 0.1, "unit": "bytes",
    ///     "components": [{"type": "constant", "rate": 500}]}"#;
    /// std::fs::write(&path, text)?;
    /// assert_eq!(burstline::Model::load(&path)?.slot(), 0.1);
    /// # Ok::<(), burstline::Error>(())
    /// ```
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let text = std::fs::read_to_string(path).map_err(Error::from);
        text.and_then(|text| Self::from_json(&text)).map_err(|error| error.in_file(path.display()))
    }

    /// Writes a model file, whole or not at all.
    ///
    /// ```
    /// use burstline::{Constant, Model, Unit};
    ///
    /// # let folder = tempfile::tempdir()?;
    /// # let path = folder.path().join("model.json");
    /// let model = Model::new(1.0, Unit::bytes(), vec![Constant::new(500.0).into()])?;
    /// model.save(&path)?;
    /// assert_eq!(Model::load(&path)?, model);
    /// # Ok::<(), burstline::Error>(())
    /// ```
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        write_whole(path.as_ref(), |file| Ok(writeln!(file, "{}", self.to_json())?))
    }

    /// The text of the model's file.
    ///
    /// ```
    /// use burstline::{Constant, Model, Unit};
    ///
    /// let model = Model::new(1.0, Unit::bytes(), vec![Constant::new(500.0).into()])?;
    /// assert!(model.to_json().contains(r#""type": "constant""#));
    /// # Ok::<(), burstline::Error>(())
    /// ```
    pub fn to_json(&self) -> String {
        serde_json::to_string_pretty(self).expect("a model holds only numbers and text")
    }

    /// Reads the text of a model file. An unknown key or a newer format is an error.
    ///
    /// ```
    /// let text = r#"{"format": 1, "slot": 1, "unit": "requests",
    ///     "components": [{"type": "constant", "rate": 20}]}"#;
    /// assert_eq!(burstline::Model::from_json(text)?.mean_rate(), 20.0);
    /// # Ok::<(), burstline::Error>(())
    /// ```
    pub fn from_json(text: &str) -> Result<Self> {
        // Some editors on Windows start a file with a byte order mark.
        let text = text.trim_start_matches('\u{feff}');
        let mut fields: Fields = parse(text)?;
        let format = fields.number("format")?;
        if !(1..=NEWEST_FORMAT).any(|known| format == known as f64) {
            refuse!(
                BadModel,
                "the model has format {format}, and this burstline reads up to {NEWEST_FORMAT}; a newer \
                 model needs a newer burstline"
            );
        }
        let slot = fields.number("slot")?;
        let unit = Unit::new(&fields.text("unit")?);
        // The components are read below. Here their key need only be present.
        fields.take("components")?;
        fields.finish()?;
        // Read again, now that the format is known, to catch a key that a component repeats.
        #[derive(Deserialize)]
        struct Listed {
            components: Vec<Fields>,
        }
        let listed = parse::<Listed>(text)?.components.into_iter().enumerate();
        let read = |(index, fields)| component(fields).map_err(|error| error.in_component(index));
        let components = listed.map(read).collect::<Result<_>>()?;
        Self::new(slot, unit, components)
    }
}

fn parse<'a, T: Deserialize<'a>>(text: &'a str) -> Result<T> {
    let explain = |error: serde_json::Error| {
        input_error!(BadModel, "not a valid model: {error}; correct the JSON there")
            .on_line(error.line() as u64)
    };
    serde_json::from_str(text).map_err(explain)
}

fn component(mut fields: Fields) -> Result<Component> {
    let component = match fields.text("type")?.as_str() {
        "ppbp" => Component::Ppbp(Ppbp::new(
            fields.number("arrival_rate")?,
            fields.number("burst_rate")?,
            fields.number("min_duration")?,
            fields.number("shape")?,
        )?),
        "pulses" => Component::Pulses(Pulses::new(
            fields.number("arrival_rate")?,
            fields.number("burst_rate")?,
            fields.number("duration")?,
        )?),
        "constant" => Component::Constant(Constant::new(fields.number("rate")?)),
        "fgn" => Component::Fgn(Fgn::new(fields.number("hurst")?, fields.number("variance")?)?),
        "farima" => Component::Farima(Farima::new(
            fields.number("d")?,
            fields.number("variance")?,
            fields.optional_numbers("ar")?,
            fields.optional_numbers("ma")?,
        )?),
        "onoff" => {
            let peak = fields.number("peak_rate")?;
            let on_to_off = fields.number("on_to_off")?;
            let source = OnOff::new(peak, on_to_off, fields.number("off_to_on")?)?;
            Component::OnOff(OnOff { copies: fields.copies()?, ..source })
        }
        "onoff-series" => {
            let peak = fields.number("peak_rate")?;
            let mean = fields.number("mean_rate")?;
            let decay = fields.number("decay")?;
            let sources = fields.number("sources")?;
            let series = OnOffSeries::new(peak, mean, decay, count("sources", sources)?)?;
            Component::OnOffSeries(OnOffSeries { copies: fields.copies()?, ..series })
        }
        other => refuse!(
            BadModel,
            "there is no type '{other}'; use ppbp, pulses, fgn, farima, onoff, onoff-series or constant"
        ),
    };
    fields.finish()?;
    Ok(component)
}

/// The keys of a JSON object, taken one by one so that each error can name its key.
#[derive(Default)]
struct Fields {
    left: Map<String, Value>,
    taken: Vec<&'static str>,
}

impl Fields {
    fn take(&mut self, key: &'static str) -> Result<Value> {
        self.taken.push(key);
        self.left.remove(key).ok_or_else(|| {
            let others: Vec<_> = self.left.keys().take(8).map(String::as_str).collect();
            let hint = if others.is_empty() {
                String::new()
            } else {
                format!(", or check the spelling of: {}", others.join(", "))
            };
            input_error!(BadModel, "the key \"{key}\" is missing; add it{hint}")
        })
    }

    fn number(&mut self, key: &'static str) -> Result<f64> {
        let value = self.take(key)?;
        value.as_f64().ok_or_else(|| misfit(key, &value, "a bare number"))
    }

    fn optional_numbers(&mut self, key: &'static str) -> Result<Vec<f64>> {
        let Ok(value) = self.take(key) else { return Ok(Vec::new()) };
        let numbers = value.as_array().and_then(|list| list.iter().map(Value::as_f64).collect());
        numbers.ok_or_else(|| misfit(key, &value, "a list of numbers in square brackets"))
    }

    fn copies(&mut self) -> Result<u32> {
        let Ok(value) = self.take("copies") else { return Ok(1) };
        count("copies", value.as_f64().ok_or_else(|| misfit("copies", &value, "a bare number"))?)
    }

    fn text(&mut self, key: &'static str) -> Result<String> {
        match self.take(key)? {
            Value::String(text) => Ok(text),
            value => Err(misfit(key, &value, "a word in quotes")),
        }
    }

    fn finish(self) -> Result<()> {
        match self.left.keys().next() {
            Some(key) => {
                refuse!(BadModel, "unknown key \"{key}\"; the keys are {}", self.taken.join(", "))
            }
            None => Ok(()),
        }
    }
}

fn misfit(key: &str, value: &Value, wanted: &str) -> Error {
    input_error!(BadModel, "{key} is {:.60}; it must be {wanted}", value.to_string())
}

impl<'de> Deserialize<'de> for Fields {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        deserializer.deserialize_map(Self::default())
    }
}

impl<'de> Visitor<'de> for Fields {
    type Value = Self;

    fn expecting(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("an object in braces")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> std::result::Result<Self, A::Error> {
        while let Some((key, value)) = map.next_entry::<String, Value>()? {
            if self.left.insert(key.clone(), value).is_some() {
                return Err(A::Error::custom(format!("the key \"{key}\" is given twice")));
            }
        }
        Ok(self)
    }
}
