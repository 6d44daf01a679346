//! A frozen pretrained encoder, and the small network that turns its vectors into advice.

mod adviser;
mod encoder;
mod matrix;
mod network;
mod remembered;

pub use adviser::Adviser;
pub use encoder::Encoder;
#[cfg(test)]
pub use encoder::testing;
