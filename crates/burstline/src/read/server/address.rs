//! Where a server is, and the secrets that let us in.

use std::fmt;
use std::io::Read;
use std::path::Path;

use base64::Engine;
use serde::{Deserialize, Serialize};
use ureq::http::Uri;

use crate::error::{Result, Setting, refuse};
use crate::read::ReadOptions;

const TOKEN_VARIABLE: &str = "BURSTLINE_TOKEN";
const USER_VARIABLE: &str = "BURSTLINE_USER";
const PASSWORD_VARIABLE: &str = "BURSTLINE_PASSWORD";
/// No server takes a longer header, so a longer file is the wrong one.
const LONGEST_SECRET: u64 = 1 << 16;
/// What people copy along with a server's address.
const PAGES: [&str; 4] = ["/api/v1/query_range", "/api/v1/query", "/api/v1", "/graph"];

/// A server's URL as the user wrote it, which may hold a password.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Url(String);

impl fmt::Debug for Url {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        without_secrets(&self.0).fmt(f)
    }
}

/// A name with, if it is a URL, no user, password or parameters.
pub(crate) fn without_secrets(name: &str) -> String {
    let is_scheme = |scheme: &str| scheme.bytes().all(|byte| byte.is_ascii_alphanumeric());
    let Some((scheme, rest)) = name.split_once("://").filter(|(scheme, _)| is_scheme(scheme))
    else {
        return name.into();
    };
    let place = rest.rsplit_once('@').map_or(rest, |(_, place)| place);
    format!("{scheme}://{}", place.split(['?', '#']).next().unwrap_or_default())
}

impl Url {
    pub fn recognise(text: &str) -> Option<Self> {
        let scheme = text.split_once("://")?.0.to_ascii_lowercase();
        matches!(&*scheme, "http" | "https").then(|| Self(text.into()))
    }

    /// The user and the password as they were written, if there are any.
    fn login(&self) -> Option<&str> {
        Some(self.0.split_once("://")?.1.rsplit_once('@')?.0)
    }

    /// The URL of the API for instant queries, with no secrets.
    pub fn endpoint(&self) -> Result<String> {
        if self.0.contains(['?', '#']) || self.login().is_some_and(|login| login.contains('/')) {
            refuse!(
                BadOption,
                "the URL has parameters, or a password with /, ? or #; give the server's address \
                 alone, the selector with {} and a password with {}",
                Setting::Query,
                Setting::PasswordFile
            );
        }
        let address = without_secrets(&self.0);
        let address = address.trim_end_matches('/');
        let base = PAGES.iter().find_map(|page| address.strip_suffix(page)).unwrap_or(address);
        if !base.parse::<Uri>().is_ok_and(|uri| uri.host().is_some_and(|host| !host.is_empty())) {
            refuse!(BadOption, "this is not a URL; write it like http://localhost:9090");
        }
        Ok(format!("{base}/api/v1/query"))
    }
}

/// A token, or a user and a password, or nothing; and whose series are wanted.
#[derive(Default)]
pub(super) struct Credentials {
    /// The value of the header `Authorization`.
    header: Option<String>,
    secrets: Vec<String>,
    tenant: Option<String>,
}

impl Credentials {
    pub fn find(url: &Url, options: &ReadOptions) -> Result<Self> {
        let is_word = |text: &str| !text.is_empty() && text.bytes().all(|it| it.is_ascii_graphic());
        if options.tenant.as_deref().is_some_and(|tenant| !is_word(tenant)) {
            refuse!(
                BadOption,
                "{} is empty, or has spaces or strange letters; give the tenant's ID, or several \
                 with | between them",
                Setting::Tenant
            );
        }
        Ok(Self { tenant: options.tenant.clone(), ..Self::login(url, options)? })
    }

    pub fn has_secret(&self) -> bool {
        self.header.is_some()
    }

    /// The name and the value of each header that says who asks.
    pub fn headers(&self) -> Vec<(&'static str, String)> {
        let all = [("Authorization", &self.header), ("X-Scope-OrgID", &self.tenant)];
        all.into_iter().filter_map(|(name, value)| Some((name, value.clone()?))).collect()
    }

    /// A file wins over the URL, and the URL over the environment.
    fn login(url: &Url, options: &ReadOptions) -> Result<Self> {
        let variable = |name| std::env::var(name).ok().filter(|value| !value.trim().is_empty());
        let in_file = |path: &Option<_>, option| {
            let secret = path.as_ref().map(|path: &std::path::PathBuf| read_secret(path));
            secret.transpose().map_err(|error| error.at_option(option))
        };
        let (user, password) = match url.login().map(|login| (login, login.split_once(':'))) {
            Some((_, Some((user, password)))) => (Some(unescape(user)), Some(unescape(password))),
            Some((user, None)) => (Some(unescape(user)), None),
            None => (variable(USER_VARIABLE), None),
        };
        let token = in_file(&options.token_file, Setting::TokenFile)?;
        let password = in_file(&options.password_file, Setting::PasswordFile)?.or(password);
        let (token, password) = match (token, password) {
            (None, None) if url.login().is_some() => (None, variable(PASSWORD_VARIABLE)),
            (None, None) => (variable(TOKEN_VARIABLE), variable(PASSWORD_VARIABLE)),
            given => given,
        };
        match (token, user, password) {
            (Some(token), ..) => Self::bearer(token.trim()),
            (None, Some(user), password) => Ok(Self::basic(&user, password.unwrap_or_default())),
            (None, None, Some(_)) => refuse!(
                BadOption,
                "there is a password but no user; write the URL like https://USER@HOST, or set \
                 {USER_VARIABLE}"
            ),
            (None, None, None) => Ok(Self::default()),
        }
    }

    fn bearer(token: &str) -> Result<Self> {
        let token = token.strip_prefix("Bearer ").unwrap_or(token);
        if !token.bytes().all(|byte| byte.is_ascii_graphic()) {
            refuse!(BadOption, "the token has spaces or strange letters; give the token alone");
        }
        Ok(Self {
            header: Some(format!("Bearer {token}")),
            secrets: vec![token.into()],
            tenant: None,
        })
    }

    fn basic(user: &str, password: String) -> Self {
        let login = base64::engine::general_purpose::STANDARD.encode(format!("{user}:{password}"));
        // Some services take a token in the place of the user.
        let secret = if password.is_empty() { user.into() } else { password };
        Self { header: Some(format!("Basic {login}")), secrets: vec![login, secret], tenant: None }
    }

    /// What to do when the server does not let us in.
    pub fn remedy(&self) -> crate::error::Text {
        crate::error::text!(
            "{} a token in {TOKEN_VARIABLE} or {}, or a password in {PASSWORD_VARIABLE} or {}",
            if self.has_secret() { "check what you gave:" } else { "give" },
            Setting::TokenFile,
            Setting::PasswordFile
        )
    }

    /// A server's words as they may be shown: on one short line, and without any secret that it
    /// echoes.
    pub fn quote(&self, words: &str) -> String {
        const LONGEST: usize = 400;
        let secrets = self.secrets.iter().filter(|secret| !secret.is_empty());
        let words = secrets.fold(words.to_owned(), |words, secret| words.replace(secret, "***"));
        words.trim().chars().take(LONGEST).map(|c| if c.is_control() { ' ' } else { c }).collect()
    }
}

/// The first line of a file. No message names the file, in case the secret was given for its name.
fn read_secret(path: &Path) -> Result<String> {
    let mut text = String::new();
    std::fs::File::open(path)?.take(LONGEST_SECRET).read_to_string(&mut text)?;
    match text.trim_start_matches('\u{feff}').lines().next() {
        Some(secret) if !secret.trim().is_empty() => Ok(secret.into()),
        _ => refuse!(Empty, "the first line of the file is empty; put the secret there"),
    }
}

/// Turns each `%41` back into its byte.
fn unescape(text: &str) -> String {
    percent_encoding::percent_decode_str(text).decode_utf8_lossy().into_owned()
}
