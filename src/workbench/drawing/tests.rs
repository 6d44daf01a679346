use proptest::prelude::*;

use super::*;
use crate::treebank::Annotation;
use crate::treebank::testing::{any_tree, seeded};
use crate::workbench::diff::{Diff, Mark};

fn words(drawing: &Drawing) -> Vec<&str> {
    drawing
        .rows
        .iter()
        .flatten()
        .filter(|piece| piece.ink == Ink::Word)
        .map(|piece| piece.text.as_str())
        .collect()
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn top_down_keeps_to_its_measure_and_no_two_labels_touch(tree in any_tree(), roomy: bool) {
        let measured = TopDown::measure(&tree, Signs::default(), 1);
        let drawing = measured.draw(roomy);
        prop_assert!(drawing.width() <= measured.width());
        prop_assert_eq!(drawing.rows.len(), measured.height(roomy));
        prop_assert!(words(&drawing).into_iter().eq(tree.words()));
        for row in &drawing.rows {
            let labels: Vec<_> = row.iter().filter(|piece| piece.ink != Ink::Line).collect();
            prop_assert!(labels.windows(2).all(|pair| pair[0].x + width(&pair[0].text) < pair[1].x));
        }
    }

    #[test]
    fn outlines_show_every_word_and_every_difference(left in any_tree(), right in any_tree(), columns in 20..80_usize) {
        let diff = Diff::between(&Annotation::Phrases(left.clone()), &Annotation::Phrases(right.clone()));
        let signs = |side: usize| Signs { marks: &diff.marks[side], ..Signs::default() };
        let trees = [(&left, signs(0)), (&right, signs(1))];
        let draw = |rows, focus| outline(&trees, &diff, &Folding::default(), Window { columns, rows, focus });
        let drawings = draw(usize::MAX, (0, 0));
        let last = *drawings[1].stops.last().unwrap();
        let (row, near) = (drawings[1].anchor(last).unwrap().0, draw(2, (1, last)));
        prop_assert_eq!((&near[0].rows[row], &near[1].rows[row]), (&drawings[0].rows[row], &drawings[1].rows[row]));
        prop_assert_eq!(drawings[0].rows.len(), drawings[1].rows.len());
        for (drawing, (tree, signs)) in drawings.iter().zip(trees) {
            prop_assert!(words(drawing).into_iter().eq(tree.words()));
            let mut marked = (0..tree.node_count()).filter(|&item| signs.mark(item) != Mark::Same);
            prop_assert!(marked.all(|item| drawing.anchor(item).is_some()));
        }
    }
}

#[test]
fn clipping_counts_cells() {
    assert_eq!(
        [clipped("港の船", 6), clipped("港の船", 5), clipped("港の船", 0)],
        ["港の船", "港の…", ""]
    );
}
