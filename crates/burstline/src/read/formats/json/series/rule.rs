//! Prometheus's recording rules, whose names say how their values were made.

/// What the name of a recording rule says that it did to a counter.
#[derive(Clone, Copy)]
pub(super) struct Rule {
    /// The seconds over which each value is a mean.
    pub window: Option<f64>,
    /// The seconds to which each value refers.
    pub per: f64,
}

impl Rule {
    /// The operations follow the last colon, as in `job:bytes:sum_rate5m`.
    pub fn in_name(name: &str) -> Option<Self> {
        name.rsplit_once(':')?.1.split('_').find_map(|word| {
            let (operation, length) =
                word.split_at(word.find(char::is_numeric).unwrap_or(word.len()));
            let minutes = length.strip_suffix('m').map(|number| format!("{number}min"));
            let window = crate::units::parse_time(minutes.as_deref().unwrap_or(length)).ok();
            match (operation, window.filter(|&window| window > 0.0)) {
                ("rate", window) => Some(Self { window, per: 1.0 }),
                ("irate" | "bitrate", _) => Some(Self { window: None, per: 1.0 }),
                ("increase", Some(per)) => Some(Self { window, per }),
                _ => None,
            }
        })
    }
}
