use fastrand::Rng;

use super::*;
use crate::learn::Silent;

fn inputs(words: usize, random: &mut Rng) -> Matrix {
    Matrix { width: 6, cells: (0..6 * words).map(|_| 2.0 * random.f32() - 1.0).collect() }
}

fn lessons(structure: Structure) -> [Lesson; 2] {
    let pairs = match structure {
        Structure::Arcs => {
            [vec![((0, 1), 0), ((1, 1), 1), ((2, 0), 0)], vec![((0, 0), 1), ((1, 0), 0)]]
        }
        _ => [vec![((0, 2), 0), ((0, 2), 1), ((1, 2), 1)], vec![((1, 1), 0)]],
    };
    let [first, second] = pairs.map(Some);
    [Lesson { tags: vec![0, 2, 1], pairs: first }, Lesson { tags: vec![1, 1], pairs: second }]
}

fn network(structure: Structure) -> Network {
    Network::new(Shape { inputs: 6, width: 16, tags: 3, labels: 2, structure })
}

/// The log loss by the network's opinions, which leave out only what is negligible.
fn loss(network: &Network, lesson: &Lesson, inputs: &Matrix) -> f64 {
    let (tags, opinions) = network.opinions(inputs.clone(), Temperatures::default());
    let of_tags = tags.iter().zip(&lesson.tags).map(|(own, &tag)| own[usize::from(tag)].1);
    let of_pairs = opinions.iter().filter_map(|Opinion { pair, label, probability }| {
        let own = ((pair.0 as usize, pair.1 as usize), *label);
        match lesson.pairs.iter().flatten().any(|gold| *gold == own) {
            true => Some(*probability),
            false => (network.shape.structure == Structure::Spans).then_some(1.0 - probability),
        }
    });
    -of_tags.chain(of_pairs).map(|probability| f64::from(probability).ln()).sum::<f64>()
}

#[test]
fn every_gradient_matches_finite_differences() {
    for structure in [Structure::Spans, Structure::Arcs] {
        let (mut network, lessons, random) =
            (network(structure), lessons(structure), &mut Rng::with_seed(2));
        for matrix in &mut network.weights.0 {
            matrix.cells.iter_mut().for_each(|weight| *weight += 0.1 * (random.f32() - 0.5));
        }
        let inputs = [inputs(3, random), inputs(2, random)];
        let both = Matrix { width: 6, cells: [&inputs[0].cells[..], &inputs[1].cells].concat() };
        let mut gradients = network.weights.zeros();
        network.learn(&Vec::from_iter(&lessons), both, (0.0, 0), &mut gradients);
        for (number, gradient) in gradients.0.iter().enumerate() {
            // The slope along the gradient itself is the gradient's length.
            let length = gradient.cells.iter().map(|own| own * own).sum::<f32>().sqrt();
            let loss_at = |step: f32| {
                let mut moved = network.clone();
                for (weight, own) in moved.weights.0[number].cells.iter_mut().zip(&gradient.cells) {
                    *weight += step * own / length;
                }
                lessons
                    .iter()
                    .zip(&inputs)
                    .map(|(own, inputs)| loss(&moved, own, inputs))
                    .sum::<f64>()
            };
            // A long step can cross a ReLU's corner, and a short one drowns in rounding.
            let slopes = [3e-3, 1e-3, 2e-4]
                .map(|step| ((loss_at(step) - loss_at(-step)) / f64::from(2.0 * step)) as f32);
            let is_near = |slope: &f32| (slope - length).abs() < 0.01 * length + 0.002;
            assert!(slopes.iter().any(is_near), "{number}: {slopes:?}, {length}");
        }
    }
}

#[test]
fn training_lowers_the_loss_alike_on_any_number_of_threads_and_survives_storing() {
    let (lessons, random) = (lessons(Structure::Arcs), &mut Rng::with_seed(2));
    let inputs = [inputs(3, random), inputs(2, random)];
    let [one, two] = [1, 2].map(|threads| {
        let mut network = network(Structure::Arcs);
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| {
            network.train(&lessons, |at| inputs[at].clone(), Schedule::of_new(5), &Silent)
        })
        .unwrap();
        network
    });
    assert!(one.weights.0 == two.weights.0);
    let reread = Network::from_stored(one.shape, &one.to_stored()).unwrap();
    let [before, after, stored] =
        [&network(Structure::Arcs), &one, &reread].map(|own| loss(own, &lessons[0], &inputs[0]));
    assert!(after < 0.9 * before && (stored - after).abs() < 0.1, "{before} {after} {stored}");
    assert!(Network::from_stored(Shape { tags: 4, ..one.shape }, &one.to_stored()).is_err());
}

#[test]
fn a_network_that_can_only_learn_by_heart_is_cooled_and_one_that_generalises_is_not() {
    let random = &mut Rng::with_seed(3);
    let inputs: Vec<Matrix> = (0..48).map(|_| inputs(4, random)).collect();
    let by_chance = |_: &[f32]| 0_u16;
    let by_sign = |row: &[f32]| u16::from(row[0] > 0.0);
    let [guessing, knowing] =
        [(by_chance as fn(&[f32]) -> u16, 3), (by_sign, 1)].map(|(rule, noise)| {
            let lesson = |own: &Matrix| {
                let tags = own.rows().map(|row| rule(row) + random.u16(..noise)).collect();
                Lesson { tags, pairs: None }
            };
            let lessons: Vec<Lesson> = inputs.iter().map(lesson).collect();
            let mut network = network(Structure::None);
            let found =
                network.train(&lessons, |at| inputs[at].clone(), Schedule::of_new(192), &Silent);
            found.unwrap().unwrap().temperatures.tags
        });
    assert!(guessing >= 2.0 && knowing <= 1.5, "{guessing} and {knowing}");
}
