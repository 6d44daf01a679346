#[cfg(feature = "encoder")]
mod advice;
mod conllu;
mod crossing;
mod editing;
mod fixing;
mod hub;
mod learning;
mod models;
mod palette;
mod repeating;
mod reviewing;
