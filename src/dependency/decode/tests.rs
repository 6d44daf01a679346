use proptest::prelude::*;

use super::*;
use crate::treebank::testing::seeded;

/// Weights are drawn from few values, so that ties are common.
fn any_matrix(order: Order, longest: usize) -> impl Strategy<Value = Matrix> {
    let weights = |len| prop::collection::vec(prop::collection::vec(1_u8..40, len), len);
    (1..=longest).prop_flat_map(weights).prop_map(move |rows| {
        let mut matrix = Matrix::uniform(order, rows.len());
        for (dependent, row) in rows.iter().enumerate() {
            let heads: Vec<usize> = matrix.candidates(dependent).collect();
            let weights: Vec<f32> =
                heads.iter().map(|&head| f32::from(row[head]).powi(2)).collect();
            matrix.share_out(dependent, &heads, &weights);
        }
        matrix
    })
}

/// Every structure, from the definitions and without the decoders' own checks.
fn all_structures(order: Order, len: usize) -> Vec<Vec<usize>> {
    let assignments = (0..len).fold(vec![Vec::new()], |starts, unit| {
        let extend = |start: Vec<usize>| {
            order.candidates(unit, len).map(move |head| [&start[..], &[head]].concat())
        };
        starts.into_iter().flat_map(extend).collect()
    });
    let is_structure = |heads: &Vec<usize>| {
        let top = |unit| (0..len).fold(unit, |unit, _| heads[unit]);
        let crosses = |unit: usize| (unit + 1..heads[unit]).any(|inner| heads[inner] > heads[unit]);
        (0..len).all(|unit| top(unit) == top(0) && (order == Order::Free || !crosses(unit)))
            && heads[top(0)] == top(0)
    };
    assignments.into_iter().filter(is_structure).collect()
}

fn assert_matches_brute_force(matrix: &Matrix, fixed: &[Link]) {
    let mut all = all_structures(matrix.order(), matrix.len());
    all.retain(|heads| fixed.iter().all(|link| heads[link.dependent] == link.head));
    let score = |heads: &Vec<usize>| log_probability(matrix, heads);
    all.sort_by(|a, b| score(b).total_cmp(&score(a)));
    for count in [1, 12] {
        let found = n_best(matrix, count, fixed);
        assert!(found.iter().map(score).eq(all.iter().take(count).map(score)));
        for (rank, heads) in found.iter().enumerate() {
            assert!(all.contains(heads) && !found[..rank].contains(heads));
        }
    }
}

proptest! {
    #![proptest_config(seeded(96))]

    #[test]
    fn the_dynamic_programme_matches_brute_force(matrix in any_matrix(Order::HeadFinal, 7)) {
        assert_matches_brute_force(&matrix, &[]);
        assert_matches_brute_force(&matrix, &[Link { dependent: 0, head: matrix.len() / 2 }]);
    }

    #[test]
    fn spanning_trees_match_brute_force(matrix in any_matrix(Order::Free, 5), head in 0..5_usize) {
        assert_matches_brute_force(&matrix, &[]);
        assert_matches_brute_force(&matrix, &[Link { dependent: 0, head: head % matrix.len() }]);
    }
}

#[test]
fn the_papers_example_gets_its_structure() {
    let table_1: [&[f32]; 5] = [
        &[0.7, 0.07, 0.1, 0.1, 0.03],
        &[0.1, 0.1, 0.1, 0.7],
        &[0.7, 0.2, 0.1],
        &[0.05, 0.95],
        &[1.0],
    ];
    let mut matrix = Matrix::uniform(Order::HeadFinal, 6);
    for (dependent, row) in table_1.iter().enumerate() {
        matrix.share_out(dependent, &matrix.candidates(dependent).collect::<Vec<_>>(), row);
    }
    assert_eq!(head_final::cheapest(&Costs::of(&matrix)), [1, 5, 3, 5, 5, 5]);
}

#[test]
fn fixed_links_outrank_the_head_final_rules_but_must_fit_a_tree() {
    let matrix = Matrix::uniform(Order::HeadFinal, 4);
    let link = |dependent, head| Link { dependent, head };
    assert_eq!(n_best(&matrix, 1, &[link(0, 2), link(1, 3)]), [[2, 3, 3, 3]]);
    assert_eq!(n_best(&matrix, 1, &[link(2, 1), link(0, 1)]), [[1, 3, 1, 3]]);
    assert!(n_best(&matrix, 1, &[link(0, 1), link(1, 0)]).is_empty());
    assert!(n_best(&matrix, 1, &[link(0, 0), link(3, 3)]).is_empty());
}
