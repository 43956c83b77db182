//! Where a request may go, and whether a secret may go with it.

use std::net::IpAddr;

use ureq::http::Uri;

use super::address::without_secrets;
use crate::error::{Result, Setting, refuse};

const HTTP_PORT: u16 = 80;
const HTTPS_PORT: u16 = 443;

/// The server that a URL names, and how it is spoken to.
#[derive(PartialEq)]
struct Origin {
    is_encrypted: bool,
    host: String,
    port: u16,
}

impl Origin {
    fn of(url: &str) -> Option<Self> {
        let uri: Uri = url.parse().ok()?;
        let is_encrypted = uri.scheme_str()?.eq_ignore_ascii_case("https");
        let port = uri.port_u16().unwrap_or(if is_encrypted { HTTPS_PORT } else { HTTP_PORT });
        Some(Self { is_encrypted, host: uri.host()?.to_ascii_lowercase(), port })
    }

    /// Whether this is the usual port for TLS on a host that was asked on the usual one without.
    fn is_upgrade_of(&self, old: &Self) -> bool {
        let was_plain = !old.is_encrypted && old.port == HTTP_PORT;
        was_plain && self.is_encrypted && self.port == HTTPS_PORT && self.host == old.host
    }
}

/// Whether a URL surely names this machine. A name server could lead any other name elsewhere.
pub(super) fn is_loopback(url: &str) -> bool {
    let Some(Origin { host, .. }) = Origin::of(url) else { return false };
    let address = host.trim_matches(['[', ']']).parse::<IpAddr>();
    host == "localhost" || address.is_ok_and(|address| address.to_canonical().is_loopback())
}

/// Refuses a request with a secret that others could read on its way. A proxy only relays TLS, but
/// reads all of plain HTTP.
pub(super) fn require_private(url: &str, is_proxied: bool) -> Result<()> {
    let is_encrypted = Origin::of(url).is_some_and(|origin| origin.is_encrypted);
    if is_encrypted || (is_loopback(url) && !is_proxied) {
        return Ok(());
    }
    refuse!(
        BadOption,
        "plain http:// would send the token or password unencrypted; use https://, leave the secret \
         out if the server needs none, or give {} if you trust the network",
        Setting::AllowHttp
    )
}

/// The URL that a redirect leads to, with no login or parameters.
pub(super) fn redirected(from: &str, location: &str) -> String {
    let (scheme, rest) = from.split_once("://").unwrap_or_default();
    let target = if location.starts_with("//") {
        format!("{scheme}:{location}")
    } else if location.starts_with('/') {
        format!("{scheme}://{}{location}", rest.split('/').next().unwrap_or_default())
    } else {
        location.to_owned()
    };
    without_secrets(target.split('?').next().unwrap_or_default())
}

/// Whether a redirect stays with one server, and is no less encrypted.
pub(super) fn is_same_server(from: &str, to: &str) -> bool {
    let origins = Origin::of(from).zip(Origin::of(to));
    origins.is_some_and(|(old, new)| new == old || new.is_upgrade_of(&old))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_secret_travels_only_encrypted_or_within_this_machine() {
        for (url, directly, by_proxy) in [
            ("https://prometheus.example", true, true),
            ("HTTPS://192.0.2.1:80", true, true),
            ("http://LocalHost:9090", true, false),
            ("http://127.8.0.1", true, false),
            ("http://[::1]:9090", true, false),
            ("http://[::ffff:127.0.0.1]", true, false),
            ("http://prometheus.example:443", false, false),
            ("http://192.0.2.1:9090", false, false),
            ("http://[2001:db8::1]", false, false),
            ("http://localhost.example", false, false),
            ("http://127.0.0.1.example", false, false),
            ("http://localhost@prometheus.example", false, false),
            ("no address", false, false),
        ] {
            assert_eq!(require_private(url, false).is_ok(), directly, "{url}");
            assert_eq!(require_private(url, true).is_ok(), by_proxy, "{url}");
        }
        let refusal = require_private("http://prometheus.example", false).unwrap_err();
        assert_eq!(refusal.option(), Some(Setting::AllowHttp));
    }

    #[test]
    fn a_redirect_never_leaves_the_server_or_its_encryption() {
        for (from, location, is_followed) in [
            ("https://a.example/api", "/new/api?query=up", true),
            ("http://a.example/api", "https://a.example/api", true),
            ("https://a.example/api", "http://a.example/api", false),
            ("https://a.example/api", "http://a.example:443/api", false),
            ("http://localhost:9090/api", "//a.example:9090/api", false),
            ("http://localhost:9090/api", "http://localhost:9090@a.example/api", false),
        ] {
            let target = redirected(from, location);
            assert_eq!(is_same_server(from, &target), is_followed, "{target}");
        }
    }
}
