//! Stands for the module in a build without the feature `encoder`. Neither type can be made.

use std::sync::Arc;

use crate::advice::{Advice, AdviceError, Example, Rival, Structure};
use crate::learn::Progress;
use crate::stored::{self, LoadError};

#[derive(Debug)]
pub enum Encoder {}

impl Encoder {
    pub fn open(_: &str, _: &dyn Progress) -> Result<Self, AdviceError> {
        let cause = "this treebench was built without the feature `encoder`";
        Err(AdviceError::Encoder(cause.to_owned()))
    }

    pub fn identity(&self) -> &stored::Encoder {
        match *self {}
    }

    pub fn fetch(&self, _: &dyn Progress) -> Result<std::path::PathBuf, AdviceError> {
        match *self {}
    }

    pub fn load(&self, _: &dyn Progress) -> Result<(), AdviceError> {
        match *self {}
    }

    pub fn rows(&self, _: &[&str]) -> Result<Vec<Vec<f32>>, AdviceError> {
        match *self {}
    }
}

pub enum Adviser {}

impl Adviser {
    pub fn train(
        encoder: &Arc<Encoder>,
        _: Structure,
        _: &[Example],
        _: &Rival,
        _: &dyn Progress,
    ) -> Result<Self, AdviceError> {
        match **encoder {}
    }

    pub fn adapted(&self, _: &[Example], _: &dyn Progress) -> Result<Self, AdviceError> {
        match *self {}
    }

    pub fn advise(&self, _: &[&str]) -> Result<Arc<Advice>, AdviceError> {
        match *self {}
    }

    pub fn encoder(&self) -> &Arc<Encoder> {
        match *self {}
    }

    pub fn stored(&self) -> &stored::Adviser {
        match *self {}
    }

    pub fn from_stored(_: stored::Adviser) -> Result<Self, LoadError> {
        Err(LoadError::LeftOut("encoder"))
    }
}
