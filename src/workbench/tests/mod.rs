#[cfg(feature = "encoder")]
mod advice;
mod conllu;
mod editing;
mod hub;
mod models;
mod reviewing;
