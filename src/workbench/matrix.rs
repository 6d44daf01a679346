use super::*;
#[derive(Default)]
pub struct Walk {
    pub column: Option<usize>,
}
impl Workbench {
    pub(super) fn cell_decision(&self) -> Option<crate::learn::Decision> {
        None
    }
    pub(super) fn link_probability(&self, _: usize, _: crate::treebank::dependency::Head) -> Option<f32> {
        None
    }
    pub(super) fn toggle_matrix(&mut self) -> Outcome {
        Ok(())
    }
    pub(super) fn choose_cell(&mut self) -> Outcome {
        Ok(())
    }
    pub(super) fn click_cell(&mut self, _: usize, _: usize) -> Outcome {
        Ok(())
    }
    pub(super) fn step_matrix(&mut self, _: Motion) {}
}
