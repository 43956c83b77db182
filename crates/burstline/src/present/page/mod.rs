//! A document as one HTML page that needs no network and no other file.

mod frame;
mod html;
mod listing;
mod privacy;
mod report;
mod section;

pub(crate) use self::html::Html;
use self::privacy::without_addresses;
pub use self::report::{Report, ReportOptions};
pub(crate) use self::section::{Figure, Layout, Part, Section};
use super::blocks::{KeyFigure, Role};
use super::summary::Summary;
use super::warnings::headline;
use super::words::{count, sentence};

/// What a page adds to a result's [`Summary`]. It is made only when a page is asked for.
#[derive(Default)]
pub(crate) struct Page {
    pub title: String,
    /// A label and a figure, in large print above the answer.
    pub headline: Option<(String, String)>,
    /// Sentences under the answer, for a reader who did not ask the question.
    pub remarks: Vec<String>,
    /// A sentence under the answer that must not be missed.
    pub caution: Option<String>,
    /// Figures that text gives in a sentence. The summary's own follow them.
    pub figures: Vec<KeyFigure>,
    /// Further notes for figures, by their labels.
    pub notes: Vec<(&'static str, String)>,
    /// The section that comes even before the warnings.
    pub lead: Option<Section>,
    pub sections: Vec<Section>,
    /// Files to copy, each under its heading.
    pub files: Vec<(&'static str, String)>,
    /// What the figures assume.
    pub footer: String,
    /// Rules beyond those that every page has.
    pub style: &'static str,
}

impl Page {
    pub fn render(&self, summary: &Summary, about: &ReportOptions) -> Report {
        Report(frame::around(self, about.aliases.clone(), |html| {
            html.within(r#"section class="answer""#, |html| self.write_answer(html, summary));
            if let Some(lead) = &self.lead {
                lead.write(html);
            }
            write_warnings(html, summary);
            for section in &self.sections {
                section.write(html);
            }
            html.within("section", |html| self.write_provenance(html, summary, about));
        }))
    }

    fn write_answer(&self, html: &mut Html, summary: &Summary) {
        if let Some((label, figure)) = &self.headline {
            html.text(r#"p class="kicker""#, label);
            html.figure(r#"p class="size""#, figure);
            html.prose(r#"p class="promise""#, summary.answer());
        } else {
            html.prose(r#"p class="value""#, summary.answer());
        }
        if !self.remarks.is_empty() {
            html.prose("p", self.remarks.join(" "));
        }
        let mut figures: Vec<_> = self.figures.iter().collect();
        for line in summary.brief.lines() {
            match &line.role {
                Role::Figure(figure) => figures.push(figure),
                Role::Reason => {
                    html.prose("p", sentence(&format!("{}: {}", line.label, line.text)))
                }
                Role::Provenance | Role::Aside => {}
            }
        }
        if let Some(caution) = &self.caution {
            html.text(r#"p class="caution""#, caution);
        }
        point_to_warnings(html, summary.doubts.all().len());
        html.within(r#"div class="tiles""#, |html| {
            for figure in figures {
                html.within("div", |html| self.write_tile(html, figure));
            }
        });
    }

    fn write_tile(&self, html: &mut Html, figure: &KeyFigure) {
        // Under its value, a note needs neither the comma nor the brackets that join it to a line.
        let rest = figure.rest.trim_start_matches([' ', ',']);
        let unbracketed = rest.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
        let further = self.notes.iter().filter(|(label, _)| *label == figure.label);
        let mut notes = vec![unbracketed.unwrap_or(rest)];
        notes.extend(further.map(|(_, note)| note.as_str()));
        notes.retain(|note| !note.is_empty());
        html.text(r#"p class="small""#, figure.label);
        html.prose(r#"p class="value""#, &figure.value);
        html.figure(r#"p class="small""#, &notes.join("; "));
    }

    fn write_provenance(&self, html: &mut Html, summary: &Summary, about: &ReportOptions) {
        let lines = summary.brief.lines().chain(summary.details.lines());
        html.text("h2", "How this was made");
        html.within("dl", |html| {
            for line in lines.filter(|line| line.role == Role::Provenance) {
                html.text("dt", &line.label);
                html.prose("dd", without_addresses(&line.text));
            }
        });
        let command =
            about.command.as_deref().map(|command| ("Command", without_addresses(command)));
        for (heading, text) in command.iter().chain(&self.files) {
            html.text("h3", heading);
            html.text("pre", text);
        }
    }
}

fn point_to_warnings(html: &mut Html, warnings: usize) {
    let which = match warnings {
        0 => return html.text("p", "No check raised a warning."),
        1 => "warning".into(),
        _ => count(warnings as u64, "warning"),
    };
    html.text(r#"p class="caution""#, format!("Read the {which} below before you rely on this."));
}

fn write_warnings(html: &mut Html, summary: &Summary) {
    let warnings = summary.doubts.all();
    if warnings.is_empty() {
        return;
    }
    html.within("section", |html| {
        html.text("h2", "Warnings");
        for (code, message) in warnings {
            html.within(r#"div class="warning""#, |html| {
                html.text("h3", headline(*code));
                html.prose("p", sentence(message));
            });
        }
    });
}
