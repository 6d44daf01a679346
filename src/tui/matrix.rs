pub fn draw(
    _: &mut super::canvas::Canvas,
    _: &crate::workbench::Workbench,
    _: ratatui::layout::Rect,
    _: usize,
) {
}
pub fn width(_: &crate::workbench::Workbench, _: ratatui::layout::Rect) -> u16 {
    0
}
