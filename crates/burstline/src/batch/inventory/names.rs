//! What a list may call a link.

use std::path::Path;

use crate::read::{own_names, without_unit};
use crate::trace::LinkId;

/// The names of a link, the most particular first. Those in one set are equally so.
pub struct Names {
    pub own: Vec<Vec<String>>,
    pub files: Vec<String>,
}

impl Names {
    pub fn of(link: &LinkId) -> Self {
        // A file goes by any end of its path, with or without its extensions.
        let starts = link.input.match_indices(std::path::is_separator).map(|(at, _)| at + 1);
        let ends = [0].into_iter().chain(starts).map(|start| Path::new(&link.input[start..]));
        let bare = |path: &Path| path.with_extension("");
        let paths = ends.flat_map(|path| [path.into(), bare(path), bare(&bare(path))]);
        let mut files: Vec<String> =
            paths.map(|path| path.to_string_lossy().into_owned()).collect();
        files.push(without_unit(&link.input).into());
        files.dedup();

        let values: Vec<&str> = link.labels.iter().map(|(_, value)| &**value).collect();
        let series = link.series.iter().flat_map(|name| [name, without_unit(name)]);
        let mut within: Vec<String> = series.map(String::from).collect();
        within.extend((!values.is_empty()).then(|| values.join(" ")));
        within.dedup();
        let in_file = |file: &String| within.iter().map(|own| format!("{file}: {own}")).collect();
        let mut own = vec![vec![link.name.clone()]];
        own.extend(files.iter().map(in_file));
        own.push(within);
        Self { own, files }
    }

    /// The names by which a sum may take it for a member, each after its rank. A file's name and a
    /// device's will not do for one of their several links.
    pub fn as_member(link: &LinkId) -> Vec<(usize, String)> {
        let Self { mut own, files } = Self::of(link);
        let rest = own.split_off(1).concat();
        let files = if link.series.is_empty() { files } else { Vec::new() };
        let sets = [own.concat(), rest, files, own_names(&link.labels).collect()];
        let ranked = |(rank, set): (usize, Vec<String>)| set.into_iter().map(move |it| (rank, it));
        sets.into_iter().enumerate().flat_map(ranked).collect()
    }
}
