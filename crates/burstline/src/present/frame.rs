//! What every page has: its frame, and the parts that look the same on each.

use super::html::Html;
use super::page_words::{headline, sentence};
use crate::ask::size::document::page::ReportOptions;
use crate::error::Spelling;
use crate::warning::Warning;

const HEAD: &str = r#"<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
"#;

/// The frame of a page that needs no network and no other file.
pub(crate) struct Document {
    title: String,
    footer: String,
    /// Rules beyond those that every page has.
    pub style: &'static str,
    pub script: Option<Script>,
}

/// A script that is part of the program. The page's policy lets no other run.
pub(crate) struct Script {
    pub code: &'static str,
    /// The SHA-256 digest of the code, in Base64.
    pub digest: &'static str,
}

impl Document {
    pub(crate) fn new(title: String, footer: String) -> Self {
        Self { title, footer, style: "", script: None }
    }

    /// The whole page, with whatever `fill` adds under its heading.
    pub(crate) fn around(self, fill: impl FnOnce(&mut Html)) -> String {
        let mut html = Html::default();
        html.fixed("<!doctype html>\n");
        html.within(r#"html lang="en""#, |html| {
            html.within("head", |html| self.head(html));
            html.within("body", |html| {
                html.within("main", |html| {
                    html.text("h1", &self.title);
                    fill(html);
                });
                let version = env!("CARGO_PKG_VERSION");
                html.text("footer", format!("Made by burstline {version}. {}", self.footer));
                if let Some(script) = &self.script {
                    html.within("script", |html| html.fixed(script.code));
                }
            });
        });
        html.finish()
    }

    /// The policy forbids every request and every foreign script, whatever the page may hold.
    fn head(&self, html: &mut Html) {
        html.fixed(HEAD);
        html.fixed(r#"<meta http-equiv="Content-Security-Policy" content="default-src 'none'; "#);
        if let Some(script) = &self.script {
            ["script-src 'sha256-", script.digest, "'; "].into_iter().for_each(|it| html.fixed(it));
        }
        html.fixed("style-src 'unsafe-inline'; img-src data:\">\n");
        html.text("title", &self.title);
        html.within("style", |html| {
            html.fixed(include_str!("page.css"));
            html.fixed(self.style);
        });
    }
}

impl Html {
    /// The figures behind an answer, each a name, a value and a note.
    pub(crate) fn tiles(&mut self, tiles: impl IntoIterator<Item = [String; 3]>) {
        self.within(r#"div class="tiles""#, |html| {
            for [name, value, note] in tiles {
                html.within("div", |html| {
                    html.text(r#"p class="small""#, name);
                    html.text(r#"p class="value""#, value);
                    html.text(r#"p class="small""#, note);
                });
            }
        });
    }

    /// A line for the answer's box that points to the warnings.
    pub(crate) fn warning_count(&mut self, warnings: &[Warning]) {
        let which = match warnings.len() {
            0 => return self.text("p", "No check raised a warning."),
            1 => "warning".into(),
            count => format!("{count} warnings"),
        };
        let advice = format!("Read the {which} below before you rely on this.");
        self.text(r#"p class="caution""#, advice);
    }

    /// A section with each warning under a headline, if there is any.
    pub(crate) fn warnings(&mut self, warnings: &[Warning]) {
        if warnings.is_empty() {
            return;
        }
        self.within("section", |html| {
            html.text("h2", "Warnings");
            for warning in warnings {
                html.within(r#"div class="warning""#, |html| {
                    html.text("h3", headline(warning.code));
                    html.text("p", sentence(&warning.message_in(Spelling::Command)));
                });
            }
        });
    }

    /// Labelled facts about how the page was made, and the command that made it.
    pub(crate) fn provenance(&mut self, facts: Vec<(&str, String)>, about: &ReportOptions) {
        self.text("h2", "How this was made");
        self.within("dl", |html| {
            for (label, fact) in facts {
                html.text("dt", label);
                html.text("dd", fact);
            }
        });
        if let Some(command) = &about.command {
            self.text("h3", "Command");
            self.text("pre", command);
        }
    }
}
