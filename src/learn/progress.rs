//! How training reports what it is doing, and is told to stop.

/// Training was stopped before it finished.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("training was cancelled")]
pub struct Cancelled;

/// Watches a training run. Stages come one after another; any thread may advance the current one.
pub trait Progress: Sync {
    /// A stage of `steps` steps begins.
    fn stage(&self, name: &str, steps: u64);

    /// Something that the user should read before the next stage, such as the size of a download.
    #[cfg_attr(not(feature = "encoder"), allow(dead_code))]
    fn announce(&self, _news: &str) {}

    /// Some steps are done. An error stops the training.
    fn advance(&self, steps: u64) -> Result<(), Cancelled>;
}

/// Reports nothing and never cancels.
pub struct Silent;

impl Progress for Silent {
    fn stage(&self, _name: &str, _steps: u64) {}

    fn advance(&self, _steps: u64) -> Result<(), Cancelled> {
        Ok(())
    }
}
