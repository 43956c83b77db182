//! What a reply from Prometheus's API means.

use std::collections::BTreeMap;

use serde::Deserialize;
use serde::de::{DeserializeOwned, IgnoredAny};

use super::address::Credentials;
use super::client::{Reply, Setback};
use crate::error::{Setting, input_error};

/// How Prometheus, VictoriaMetrics, Thanos and Mimir say that a query takes in too much.
const SIGNS_OF_EXCESS: [&str; 8] = [
    "too many samples",
    "maxsamples",
    "cannot select more than",
    "exceed",
    "limit",
    "too large",
    "not enough memory",
    "resourceexhausted",
];

/// How Mimir and Cortex say that a request names no tenant.
const NO_TENANT: &str = "no org id";
/// How Thanos starts its account of a store that did not answer.
const STORE_FAILED: &str = "rpc error";

pub(super) type Labels = BTreeMap<String, String>;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Envelope<'a> {
    status: String,
    #[serde(borrow)]
    data: Option<&'a serde_json::value::RawValue>,
    error: Option<String>,
    error_type: Option<String>,
    warnings: Option<Vec<String>>,
    /// VictoriaMetrics says so when some of its storage did not answer.
    is_partial: Option<bool>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Data<T> {
    result_type: String,
    result: Option<Vec<T>>,
}

/// One series' value at one time.
#[derive(Deserialize)]
pub(super) struct Instant {
    pub metric: Labels,
    pub value: (IgnoredAny, Number),
}

/// One series in one answer.
#[derive(Deserialize)]
pub(super) struct Samples {
    pub metric: Labels,
    #[serde(default)]
    pub values: Vec<(f64, Number)>,
    histograms: Option<IgnoredAny>,
}

/// A value, which the API writes as text so that it can be NaN.
#[derive(Deserialize)]
#[serde(try_from = "String")]
pub(super) struct Number(pub f64);

impl TryFrom<String> for Number {
    type Error = std::num::ParseFloatError;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        text.parse().map(Self)
    }
}

/// The series in a reply, and the server's warnings. `option` gave the query.
pub(super) fn understand(
    reply: &Reply,
    credentials: &Credentials,
    option: Setting,
) -> Result<(Vec<Samples>, Vec<String>), Setback> {
    let (series, warnings) = results::<Samples>(reply, "matrix", credentials, option)?;
    if series.iter().any(|series| series.histograms.is_some()) {
        return Err(Setback::Final(input_error!(
            BadOption,
            "{} matches a native histogram, which is no traffic; select a counter or a gauge",
            option
        )));
    }
    Ok((series, warnings))
}

/// The values in the reply to a query for one moment.
pub(super) fn understand_instant(
    reply: &Reply,
    credentials: &Credentials,
) -> Result<Vec<Instant>, Setback> {
    Ok(results(reply, "vector", credentials, Setting::Query)?.0)
}

fn results<T: DeserializeOwned>(
    reply: &Reply,
    result_type: &str,
    credentials: &Credentials,
    option: Setting,
) -> Result<(Vec<T>, Vec<String>), Setback> {
    let envelope = match serde_json::from_slice::<Envelope>(&reply.body) {
        Ok(envelope) if reply.status == 200 && envelope.status == "success" => envelope,
        Err(error) if reply.status == 200 && error.is_eof() => {
            return Err(Setback::Passing("its answer breaks off".into(), None));
        }
        other => return Err(failure(reply, other.ok(), credentials, option)),
    };
    let data = envelope.data.and_then(|data| serde_json::from_str::<Data<T>>(data.get()).ok());
    let Some(data) = data.filter(|data| data.result_type == result_type) else {
        return Err(Setback::Final(input_error!(
            Unreadable,
            "the answer holds no samples in the form that Prometheus gives; check the address and {}",
            option
        )));
    };
    let mut warnings = envelope.warnings.unwrap_or_default();
    if envelope.is_partial == Some(true) {
        warnings.push("the answer is partial".into());
    }
    Ok((
        data.result.unwrap_or_default(),
        warnings.iter().map(|words| credentials.quote(words)).collect(),
    ))
}

fn failure(
    reply: &Reply,
    envelope: Option<Envelope>,
    credentials: &Credentials,
    option: Setting,
) -> Setback {
    let status = reply.status;
    let (kind, reason) = envelope.map_or((None, None), |it| (it.error_type, it.error));
    let is_api = reason.is_some();
    let reason = reason.unwrap_or_else(|| String::from_utf8_lossy(&reply.body).into_owned());
    let is_excess = SIGNS_OF_EXCESS.iter().any(|sign| reason.to_lowercase().contains(sign));
    // A page for a browser says nothing that would fit in a message.
    let words = match reason.trim_start().chars().next() {
        None | Some('<') => format!("status {status}"),
        _ => format!("status {status}: {}", credentials.quote(&reason)),
    };
    Setback::Final(match status {
        _ if reason.contains(NO_TENANT) => input_error!(
            BadOption,
            "the server keeps the series of several tenants ({words}); name yours with {}",
            Setting::Tenant
        ),
        401 | 403 => {
            input_error!(Unreadable, "the server denies access ({words}); {}", credentials.remedy())
        }
        429 => return Setback::Passing(words, reply.retry_after),
        _ if kind.as_deref() == Some("timeout") => return Setback::TooSlow(words),
        413 => return Setback::TooLarge(words),
        400 | 422 | 500 | 503
            if is_excess && !reason.contains("parse error") && (is_api || status < 500) =>
        {
            return Setback::TooLarge(words);
        }
        408 | 500 | 502..=504 => return Setback::Passing(words, reply.retry_after),
        422 if reason.contains(STORE_FAILED) => return Setback::Passing(words, None),
        _ if is_api => {
            input_error!(BadOption, "the server refuses the query ({words}); correct {}", option)
        }
        _ => input_error!(
            Unreadable,
            "this is no answer of Prometheus's API ({words}); give the address under which \
             /api/v1/query lies"
        ),
    })
}
