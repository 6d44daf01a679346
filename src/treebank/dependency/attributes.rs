//! The columns FEATS and MISC: attributes such as `Case=Nom`, parted by bars.

pub const NO_SPACE: &str = "SpaceAfter=No";

pub fn items(column: &str) -> impl Iterator<Item = &str> {
    column.split('|').filter(|item| !item.is_empty() && *item != "_")
}

pub fn name(item: &str) -> &str {
    item.split_once('=').map_or(item, |(name, _)| name)
}

fn written<'a>(items: impl Iterator<Item = &'a str>) -> String {
    items.collect::<Vec<_>>().join("|")
}

/// The column with an attribute in place of any of the same name. It stands in alphabetical order
/// if the others do.
pub fn with(column: &str, item: &str) -> String {
    let mut all: Vec<&str> = items(column).filter(|own| name(own) != name(item)).collect();
    let later = all.iter().position(|own| own.to_lowercase() > item.to_lowercase());
    all.insert(later.unwrap_or(all.len()), item);
    written(all.into_iter())
}

pub fn without(column: &str, unwanted: &str) -> String {
    written(items(column).filter(|own| name(own) != unwanted))
}

pub fn has_space_after(misc: &str) -> bool {
    items(misc).all(|item| item != NO_SPACE)
}

pub fn with_space_after(misc: &str, has_space: bool) -> String {
    match has_space {
        true => without(misc, "SpaceAfter"),
        false => with(&without(misc, "SpacesAfter"), NO_SPACE),
    }
}

/// Whether an attribute is about where a token ends, and not about the word.
fn is_of_end(item: &str) -> bool {
    matches!(name(item), "SpaceAfter" | "SpacesAfter" | "AlignEnd")
}

/// A MISC as the attributes of the word, and those of its end.
pub fn parted(misc: &str) -> [String; 2] {
    [false, true].map(|wanted| written(items(misc).filter(|item| is_of_end(item) == wanted)))
}

/// The MISC of two words that become one. Two values of one attribute are joined by a plus.
pub fn joined(first: &str, second: &str) -> String {
    items(second).fold(parted(first)[0].clone(), |misc, item| {
        let own = items(&misc).find(|own| name(own) == name(item));
        match (own, item.split_once('=')) {
            (None, _) => with(&misc, item),
            (Some(own), Some((name, value))) if own != item && name != "AlignBegin" => {
                with(&misc, &format!("{own}+{value}"))
            }
            _ => misc,
        }
    })
}
