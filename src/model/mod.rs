//! Models: what a recipe trains, how its stages work in a row, and where it is kept.

mod advised;
#[cfg(all(test, feature = "encoder"))]
mod advised_tests;
mod beliefs;
mod catalogue;
mod clusters;
mod error;
mod file;
mod pipeline;
mod pipelines;
mod predict;
mod prediction;
mod provenance;
mod reading;
mod recalibration;
mod recipe;
mod spelling;
mod stage;
mod stages;
#[cfg(test)]
mod tests;
mod train;
mod version_1;

pub use self::beliefs::Beliefs;
pub use self::catalogue::{find_listing, list_models, models_folder, suited_model};
pub use self::clusters::learn_clusters;
pub use self::error::ModelError;
pub use self::pipeline::Model;
pub use self::prediction::{PredictOptions, Prediction};
pub use self::recalibration::Recalibration;
pub use self::recipe::{Recipe, TrainingOptions};
pub(crate) use reading::Found;
