//! What a model file holds, as plain data. docs/reference/model-file.md describes the file around
//! it.
//!
//! The working types convert to and from these, and are otherwise free to change. Here, three
//! rules keep every stored model readable:
//!
//! - A struct may gain a field with `#[serde(default)]`. If an older program would go wrong
//!   without that field, raise the section's [`Part::VERSION`] too.
//! - An enum may gain a variant, at its end.
//! - No name changes, and neither does the type of a [`Column`]'s items.

mod adviser;
mod column;
mod dependency;
mod empties;
mod nodes;
mod phrases;
mod section;
mod tagging;
mod text;
mod trees;

pub use adviser::*;
pub use column::Column;
pub use dependency::*;
pub use empties::*;
pub use nodes::{Nodes, Question, Split, Test};
pub use phrases::*;
pub use section::{LoadError, Part, Provenance, Section, require};
pub use tagging::*;
pub use text::*;
pub use trees::*;

/// Converts both ways between a working enum and the stored one with the same plain variants.
macro_rules! mirror {
    ($working:ty, $stored:ty: $($variant:ident),+) => {
        impl From<$working> for $stored {
            fn from(working: $working) -> Self {
                match working {
                    $(<$working>::$variant => Self::$variant,)+
                }
            }
        }

        impl From<$stored> for $working {
            fn from(stored: $stored) -> Self {
                match stored {
                    $(<$stored>::$variant => Self::$variant,)+
                }
            }
        }
    };
}
pub(crate) use mirror;
