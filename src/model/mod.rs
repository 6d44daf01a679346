//! Recipes and model files.
