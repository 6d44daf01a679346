//! Themes: styles by dotted scope, read from TOML files that inherit from one another.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Context, bail};
use ratatui::style::{Color, Modifier, Style};
use rustc_hash::FxHashMap;
use serde::Deserialize;

use crate::formats::SideFile;

pub const BUILT_IN: [(&str, &str); 6] = [
    ("dark", include_str!("../../themes/dark.toml")),
    ("light", include_str!("../../themes/light.toml")),
    ("high-contrast", include_str!("../../themes/high-contrast.toml")),
    ("colour-blind", include_str!("../../themes/colour-blind.toml")),
    ("terminal", include_str!("../../themes/terminal.toml")),
    ("monochrome", include_str!("../../themes/monochrome.toml")),
];

const LONGEST_INHERITANCE: usize = 8;

/// How many colours a terminal shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Colours {
    None,
    Sixteen,
    Indexed,
    True,
}

impl Colours {
    pub fn detect() -> Self {
        let variable = |name| std::env::var(name).unwrap_or_default();
        let term = variable("TERM");
        match () {
            () if !variable("NO_COLOR").is_empty() => Self::None,
            () if matches!(&*variable("COLORTERM"), "truecolor" | "24bit") || cfg!(windows) => {
                Self::True
            }
            () if term.contains("256") || term.contains("direct") => Self::Indexed,
            () => Self::Sixteen,
        }
    }

    /// The theme to use when none is named. COLORFGBG is how some terminals tell their background.
    pub fn default_theme(self) -> &'static str {
        let is_light = std::env::var("COLORFGBG")
            .is_ok_and(|both| both.ends_with(";15") || both.ends_with(";7"));
        match self {
            Self::None => "monochrome",
            Self::Sixteen => "terminal",
            _ if is_light => "light",
            _ => "dark",
        }
    }

    fn nearest(self, colour: Color) -> Color {
        let (Self::Indexed | Self::Sixteen, Color::Rgb(r, g, b)) = (self, colour) else {
            return colour;
        };
        let rgb = |index: u8| match index {
            ..8 => [1, 2, 4].map(|bit| if index & bit > 0 { 190 } else { 0 }),
            8..16 => [1, 2, 4].map(|bit| if index & bit > 0 { 255 } else { 100 }),
            232.. => [8 + (index - 232) * 10; 3],
            _ => [36, 6, 1]
                .map(|place| [0, 95, 135, 175, 215, 255][usize::from((index - 16) / place % 6)]),
        };
        let distance = |&index: &u8| -> u32 {
            rgb(index)
                .into_iter()
                .zip([r, g, b])
                .map(|(one, other)| u32::from(one.abs_diff(other)).pow(2))
                .sum()
        };
        let choices = if self == Self::Sixteen { 0..=15 } else { 16..=255 };
        choices.min_by_key(distance).map_or(colour, Color::Indexed)
    }
}

#[derive(Default, Deserialize)]
struct ThemeFile {
    inherits: Option<String>,
    #[serde(default)]
    palette: BTreeMap<String, String>,
    #[serde(flatten)]
    scopes: BTreeMap<String, Entry>,
}

#[derive(Deserialize)]
#[serde(untagged, deny_unknown_fields, expecting = "a colour, or a table of fg, bg and modifiers")]
enum Entry {
    Colour(String),
    Full {
        fg: Option<String>,
        bg: Option<String>,
        #[serde(default)]
        modifiers: Vec<String>,
    },
}

pub struct Theme {
    styles: FxHashMap<String, Style>,
    colours: Colours,
}

impl Theme {
    /// Loads a built-in theme, or `NAME.toml` from the user's folder of themes.
    pub fn load(name: &str, folder: Option<&Path>, colours: Colours) -> anyhow::Result<Self> {
        let mut merged = ThemeFile { inherits: Some(name.to_owned()), ..ThemeFile::default() };
        let mut seen: Vec<String> = Vec::new();
        while let Some(name) = merged.inherits.take() {
            if seen.len() == LONGEST_INHERITANCE {
                bail!("the theme {name} inherits from itself");
            }
            // A user's theme may build on the built-in one of the same name.
            let file = read(&name, folder.filter(|_| !seen.contains(&name)));
            let mut file = match seen.last() {
                Some(heir) => file.with_context(|| format!("`inherits` in the theme {heir}"))?,
                None => file?,
            };
            file.palette.append(&mut merged.palette);
            file.scopes.append(&mut merged.scopes);
            merged = file;
            seen.push(name);
        }
        let colour = |text: &String| -> anyhow::Result<Color> {
            let text = merged.palette.get(text).unwrap_or(text);
            Ok(colours
                .nearest(text.parse().ok().with_context(|| format!("{text} is not a colour"))?))
        };
        let style = |entry: &Entry| -> anyhow::Result<Style> {
            let (fg, bg, modifiers) = match entry {
                Entry::Colour(fg) => (Some(fg), None, &[][..]),
                Entry::Full { fg, bg, modifiers } => (fg.as_ref(), bg.as_ref(), &modifiers[..]),
            };
            let mut style = Style {
                fg: fg.map(colour).transpose()?,
                bg: bg.map(colour).transpose()?,
                ..Style::new()
            };
            for modifier in modifiers {
                let known = Modifier::from_name(&modifier.to_uppercase());
                style = style
                    .add_modifier(known.with_context(|| format!("{modifier} is not a modifier"))?);
            }
            Ok(style)
        };
        let entry = |(scope, entry): (&String, &Entry)| {
            Ok((
                scope.clone(),
                style(entry).with_context(|| format!("theme {name}, scope {scope}"))?,
            ))
        };
        Ok(Self {
            styles: merged.scopes.iter().map(entry).collect::<anyhow::Result<_>>()?,
            colours,
        })
    }

    pub fn get(&self, scope: &str) -> Style {
        let mut scopes =
            std::iter::successors(Some(scope), |scope| Some(scope.rsplit_once('.')?.0));
        scopes.find_map(|scope| self.styles.get(scope)).copied().unwrap_or_default()
    }

    /// A background part of the way from the screen's to a gauge's colour, if the theme has both as
    /// RGB.
    pub fn heat(&self, fraction: f32) -> Option<Style> {
        let (Color::Rgb(r, g, b), Color::Rgb(to_r, to_g, to_b)) =
            (self.get("screen").bg?, self.get("gauge").fg?)
        else {
            return None;
        };
        let mix = |from: u8, to: u8| {
            (f32::from(from) + (f32::from(to) - f32::from(from)) * fraction) as u8
        };
        let style = Style::new().bg(self.colours.nearest(Color::Rgb(
            mix(r, to_r),
            mix(g, to_g),
            mix(b, to_b),
        )));
        Some(if fraction > 0.55 { style.fg(Color::Rgb(r, g, b)) } else { style })
    }
}

/// The built-in themes and the user's own.
pub fn names(folder: Option<&Path>) -> Vec<String> {
    let files = folder.and_then(|folder| folder.read_dir().ok()).into_iter().flatten().flatten();
    let own =
        files.filter_map(|file| Some(file.file_name().to_str()?.strip_suffix(".toml")?.to_owned()));
    let own = own.filter(|name| BUILT_IN.iter().all(|(built_in, _)| built_in != name));
    BUILT_IN.iter().map(|&(name, _)| name.to_owned()).chain(own).collect()
}

fn read(name: &str, folder: Option<&Path>) -> anyhow::Result<ThemeFile> {
    if let Some(path) =
        folder.map(|folder| folder.join(format!("{name}.toml"))).filter(|path| path.exists())
    {
        let text = SideFile::read(&path, None)?.text;
        return toml::from_str(&text).with_context(|| path.display().to_string());
    }
    match BUILT_IN.iter().find(|&&(other, _)| other == name) {
        Some((_, text)) => Ok(toml::from_str(text)?),
        None => {
            bail!("there is no theme {name}; --theme takes one of {}", names(folder).join(", "))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn built_in_themes_load_and_show_a_cursor() {
        for (name, _) in BUILT_IN {
            let theme = Theme::load(name, None, Colours::Indexed).unwrap();
            assert_ne!(theme.get("cursor"), theme.get("text"), "{name}");
        }
    }

    #[test]
    fn a_theme_of_the_first_release_means_the_same() {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join("own.toml"), include_str!("theme-1.toml")).unwrap();
        let theme = Theme::load("own", Some(folder.path()), Colours::True).unwrap();
        assert_eq!(
            theme.get("diff.extra"),
            Style::new().magenta().bg(Color::Rgb(0, 0, 0)).bold().underlined()
        );
        assert_eq!(theme.get("tree.tag").fg, Some(Color::Rgb(255, 170, 0)));
    }

    #[test]
    fn a_theme_inherits_scopes_and_replaces_colours() {
        let folder = tempfile::tempdir().unwrap();
        let write = |text| std::fs::write(folder.path().join("dark.toml"), text).unwrap();
        write("\u{feff}inherits = 'dark'\r[palette]\r\naccent = '#010203'");
        let theme = Theme::load("dark", Some(folder.path()), Colours::True).unwrap();
        assert_eq!(theme.get("key.never.set").fg, Some(Color::Rgb(1, 2, 3)));
        write("cursor = 'sea-green'");
        let error = Theme::load("dark", Some(folder.path()), Colours::True).err().unwrap();
        assert_eq!(format!("{error:#}"), "theme dark, scope cursor: sea-green is not a colour");
    }
}
