//! One request over HTTP, with its redirects.

use std::io::Read;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use ureq::Agent;
use ureq::tls::{Certificate, RootCerts, TlsConfig};

use super::address::{Credentials, Url};
use super::resolution::Resolution;
use super::route;
use crate::error::{Error, input_error};
use crate::read::ReadOptions;
use crate::units::show_time;

/// The most bytes in one answer, once it is unpacked. This is some two million samples.
const MAX_ANSWER: u64 = 64 << 20;
const MOST_REDIRECTS: usize = 5;
/// The seconds to wait for one answer, unless the user says.
const TIMEOUT: f64 = 30.0;
/// These tell Thanos and VictoriaMetrics to fail, and not to leave out a store that is down.
const WHOLE_ANSWER: &str = "partial_response=false&deny_partial_response=1";
const RESOLUTION: &str = "max_source_resolution";
const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'_');
/// Work that waits looks this often whether it has been stopped.
pub(super) const GLANCE: Duration = Duration::from_millis(50);

/// Why a request brought no samples, and so what to do next.
pub(super) enum Setback {
    /// A shorter piece may be answered. This is the server's reason.
    TooLarge(String),
    /// A shorter piece may be answered in time.
    TooSlow(String),
    /// The same request may succeed later, perhaps after the wait that the server asks for.
    Passing(String, Option<Duration>),
    Final(Error),
}

pub(super) struct Reply {
    pub status: u16,
    pub body: Vec<u8>,
    pub retry_after: Option<Duration>,
    location: Option<String>,
}

impl Reply {
    /// Whether the server objects to a parameter that Prometheus does not have. Most ignore them.
    fn refuses_extensions(&self) -> bool {
        let words = || String::from_utf8_lossy(&self.body);
        self.status == 400 && (words().contains("partial_response") || words().contains(RESOLUTION))
    }
}

pub(super) struct Client {
    agent: Agent,
    endpoint: String,
    /// In seconds.
    timeout: f64,
    pub credentials: Credentials,
    allows_http: bool,
    takes_extensions: AtomicBool,
}

impl Client {
    pub fn new(url: &Url, options: &ReadOptions) -> crate::Result<Self> {
        let endpoint = url.endpoint()?;
        let credentials = Credentials::find(url, options)?;
        let timeout = options.timeout.unwrap_or(TIMEOUT);
        // These are the system's authorities, or those that SSL_CERT_FILE names.
        let trusted = rustls_native_certs::load_native_certs().certs;
        let roots = trusted.iter().map(|root| Certificate::from_der(root).to_owned());
        #[expect(deprecated, reason = "ring lacks post-quantum algorithms, but is quick to build")]
        let cryptography = rustls::crypto::ring::default_provider();
        let tls = TlsConfig::builder()
            .unversioned_rustls_crypto_provider(Arc::new(cryptography))
            .root_certs(RootCerts::Specific(Arc::new(roots.collect())));
        let config = Agent::config_builder()
            .tls_config(tls.build())
            .proxy(ureq::Proxy::try_from_env().filter(|_| !route::is_loopback(&endpoint)))
            .timeout_global(Some(Duration::from_secs_f64(timeout)))
            .max_redirects(0)
            .http_status_as_error(false)
            .user_agent(concat!("burstline/", env!("CARGO_PKG_VERSION")))
            .accept("application/json");
        Ok(Self {
            agent: config.build().new_agent(),
            endpoint,
            timeout,
            credentials,
            allows_http: options.allow_http,
            takes_extensions: AtomicBool::new(true),
        })
    }

    /// Asks for the value of a query at a time in seconds since 1970.
    pub fn ask(&self, query: &str, time: i64, resolution: Resolution) -> Result<Reply, Setback> {
        let plain = format!("query={}&time={time}", utf8_percent_encode(query, ESCAPED));
        if self.takes_extensions.load(Relaxed) {
            let extended = format!("{plain}&{WHOLE_ANSWER}&{RESOLUTION}={}s", resolution.window);
            let reply = self.get_where_redirected(&extended)?;
            if !reply.refuses_extensions() {
                return Ok(reply);
            }
            self.takes_extensions.store(false, Relaxed);
        }
        self.get_where_redirected(&plain)
    }

    fn get_where_redirected(&self, parameters: &str) -> Result<Reply, Setback> {
        let mut place = self.endpoint.clone();
        for _ in 0..=MOST_REDIRECTS {
            let reply = self.get_unless_stopped(format!("{place}?{parameters}"))?;
            match reply.location.as_ref().filter(|_| (300..400).contains(&reply.status)) {
                Some(location) => place = self.redirected(&place, location)?,
                None => return Ok(reply),
            }
        }
        Err(Setback::Final(input_error!(
            Unreadable,
            "the server redirects more than {MOST_REDIRECTS} times; check the address"
        )))
    }

    /// Where a redirect leads, if that is the same server. Nothing is ever sent to another.
    fn redirected(&self, from: &str, location: &str) -> Result<String, Setback> {
        let target = route::redirected(from, location);
        if route::is_same_server(from, &target) {
            return Ok(target);
        }
        Err(Setback::Final(input_error!(
            BadOption,
            "the server redirects to {}, which is another server or a page for logging in; give \
             that address if you trust it, or {}",
            self.credentials.quote(&target),
            self.credentials.remedy()
        )))
    }

    /// A socket cannot be told to stop, so another thread waits on it.
    fn get_unless_stopped(&self, url: String) -> Result<Reply, Setback> {
        if self.credentials.has_secret() && !self.allows_http {
            let is_proxied = self.agent.config().proxy().is_some();
            route::require_private(&url, is_proxied).map_err(Setback::Final)?;
        }
        let agent = self.agent.clone();
        let headers = self.credentials.headers();
        let (sender, outcome) = channel();
        let waiter = std::thread::Builder::new().spawn(move || {
            drop(sender.send(get(&agent, &url, headers)));
        });
        waiter.map_err(|error| Setback::Final(error.into()))?;
        loop {
            match outcome.recv_timeout(GLANCE) {
                Ok(outcome) => return outcome.map_err(|error| self.judge(error)),
                Err(RecvTimeoutError::Timeout) => crate::interrupt::check(),
                Err(error) => return Err(Setback::Passing(error.to_string(), None)),
            }
        }
    }

    fn judge(&self, error: ureq::Error) -> Setback {
        use std::io::ErrorKind::{
            ConnectionRefused, HostUnreachable, NetworkUnreachable, TimedOut,
        };
        let words = self.credentials.quote(&error.to_string());
        let is_tls =
            |error: &std::io::Error| error.get_ref().is_some_and(|it| it.is::<rustls::Error>());
        let unreachable =
            || input_error!(Missing, "the server cannot be reached ({words}); check the address");
        let untrusted = || {
            input_error!(
                Unreadable,
                "there is no secure connection ({words}); check that the server speaks TLS, and \
                 name your own authority's certificate in SSL_CERT_FILE"
            )
        };
        let too_slow = || Setback::TooSlow(format!("it took over {}", show_time(self.timeout)));
        match &error {
            ureq::Error::Timeout(_) => too_slow(),
            ureq::Error::BodyExceedsLimit(_) => Setback::TooLarge(words),
            ureq::Error::Tls(_) | ureq::Error::Rustls(_) => Setback::Final(untrusted()),
            ureq::Error::Io(error) if is_tls(error) => Setback::Final(untrusted()),
            ureq::Error::Io(error) => match error.kind() {
                TimedOut => too_slow(),
                ConnectionRefused | HostUnreachable | NetworkUnreachable => {
                    Setback::Final(unreachable())
                }
                // The standard library has no kind of error for a name that is not known.
                _ if words.contains("lookup address") => Setback::Final(unreachable()),
                _ => Setback::Passing(words, None),
            },
            ureq::Error::Protocol(_) | ureq::Error::BodyStalled => Setback::Passing(words, None),
            _ => Setback::Final(unreachable()),
        }
    }
}

fn get(agent: &Agent, url: &str, headers: Vec<(&str, String)>) -> Result<Reply, ureq::Error> {
    let mut request = agent.get(url).header("Accept-Encoding", "gzip");
    for (name, value) in headers {
        request = request.header(name, value);
    }
    let (head, body) = request.call()?.into_parts();
    let header = |name: &str| head.headers.get(name).and_then(|value| value.to_str().ok());
    let source: Box<dyn Read> = match header("Content-Encoding") {
        Some("gzip") => Box::new(flate2::read::MultiGzDecoder::new(body.into_reader())),
        _ => Box::new(body.into_reader()),
    };
    let mut body = Vec::new();
    if source.take(MAX_ANSWER + 1).read_to_end(&mut body)? as u64 > MAX_ANSWER {
        return Err(ureq::Error::BodyExceedsLimit(MAX_ANSWER));
    }
    Ok(Reply {
        status: head.status.as_u16(),
        retry_after: header("Retry-After").and_then(|it| it.parse().ok()).map(Duration::from_secs),
        location: header("Location").map(str::to_owned),
        body,
    })
}
