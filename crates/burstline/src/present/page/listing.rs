//! A listing as a table on a page.

use super::html::Html;
use crate::present::listing::{Cell, Column, Listing, Tone};
use crate::present::words::capitalized;

pub(super) fn write(html: &mut Html, listing: &Listing, is_sortable: bool) {
    let columns = listing.columns();
    let write_titles = |html: &mut Html| {
        for column in &columns {
            let sorts = is_sortable && (column.index == 0 || column.has_keys);
            let tag = if sorts { "button" } else { "span" };
            html.within(r#"th scope="col""#, |html| html.text(tag, capitalized(column.title)));
        }
    };
    html.within("table", |html| {
        html.within("thead", |html| html.within("tr", write_titles));
        html.within("tbody", |html| {
            for row in listing.rows() {
                write_row(html, &row, &columns);
            }
        });
    });
}

fn write_row(html: &mut Html, row: &[Cell], columns: &[Column]) {
    let [name, .., last] = row else { return };
    html.element("tr", &[("class", class(name.tone))], |html| {
        html.within(r#"th scope="row""#, |html| {
            match &name.drawing {
                Some(draw) => draw(html),
                None => html.words(&name.text),
            }
            if !name.note.is_empty() {
                html.text(r#"p class="small""#, &name.note);
            }
        });
        if last.tone == Tone::Error {
            let others = (columns.len() - 1).to_string();
            let attributes = [("class", class(last.tone)), ("colspan", &others)];
            return html.element("td", &attributes, |html| html.words(&last.text));
        }
        for column in columns.iter().filter(|column| column.index > 0) {
            write_cell(html, &row[column.index]);
        }
    });
    if let Some(code) = &name.code {
        let all = columns.len().to_string();
        html.within(r#"tr class="under""#, |html| {
            html.element("td", &[("colspan", &all)], |html| {
                html.text(r#"code class="copy""#, code)
            });
        });
    }
}

fn write_cell(html: &mut Html, cell: &Cell) {
    let key = cell.key.map(|key| key.to_string()).unwrap_or_default();
    html.element("td", &[("class", class(cell.tone)), ("data-key", &key)], |html| {
        match &cell.drawing {
            Some(draw) => draw(html),
            None => html.figure("p", &cell.text),
        }
        if !cell.note.is_empty() {
            html.prose(r#"p class="small""#, &cell.note);
        }
        if let Some(share) = cell.bar {
            let filled = if share > 0.0 { share.min(1.0) } else { 0.0 };
            let style = format!("width:{:.1}%", 100.0 * filled);
            html.element("div", &[("class", "bar"), ("style", &style)], |_| {});
        }
    });
}

fn class(tone: Tone) -> &'static str {
    match tone {
        Tone::Plain => "",
        Tone::Chosen => "chosen",
        Tone::Good => "meets",
        Tone::Bad | Tone::Error => "misses",
        Tone::Urgent => "urgent",
    }
}
