//! What stands around every page: its head, its security policy, its footer and its script.

use super::Page;
use super::html::Html;
use super::privacy::Aliases;
use crate::read::answers::PAGE_MARK;

const HEAD: &str = r#"<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
"#;
/// Lets the one script run. After a change, `openssl dgst -sha256 -binary sorting.js | base64`
/// gives its new digest.
const ALLOW_SORTING: &str = "script-src 'sha256-PUwgfoGetUep8NoCSu/oDGXX0Zfs72FfJ4hl670ZRE0='; ";

/// The whole page, with whatever `fill` adds under its heading.
pub(super) fn around(page: &Page, aliases: Aliases, fill: impl FnOnce(&mut Html)) -> String {
    let sorts = page.lead.iter().chain(&page.sections).any(|section| section.is_sortable());
    let mut html = Html::with_aliases(aliases);
    html.fixed("<!doctype html>\n");
    html.within(r#"html lang="en""#, |html| {
        html.within("head", |html| head(html, page, sorts));
        html.within("body", |html| {
            html.within("main", |html| {
                html.text("h1", &page.title);
                fill(html);
            });
            let version = env!("CARGO_PKG_VERSION");
            html.text("footer", format!("Made by burstline {version}. {}", page.footer));
            if sorts {
                html.within("script", |html| html.fixed(include_str!("sorting.js")));
            }
        });
    });
    html.finish()
}

/// The policy forbids every request and every foreign script, whatever the page may hold.
fn head(html: &mut Html, page: &Page, sorts: bool) {
    html.fixed(HEAD);
    html.fixed(PAGE_MARK);
    html.fixed(r#"<meta http-equiv="Content-Security-Policy" content="default-src 'none'; "#);
    if sorts {
        html.fixed(ALLOW_SORTING);
    }
    html.fixed("style-src 'unsafe-inline'; img-src data:\">\n");
    html.text("title", &page.title);
    html.within("style", |html| {
        html.fixed(include_str!("page.css"));
        html.fixed(page.style);
    });
}
