//! Eubank's tables 2 and 4: the tagger's trees under each splitting criterion and each pruner.

use rayon::prelude::*;

use super::{Experiment, Trial};
use crate::learn::{Criterion, Decision, Estimate, Fit, Pruner, Pruning, TreeOptions};
use crate::model::ModelError;
use crate::score::{Cell, Table};
use crate::tagging::{Method, Tagger, TaggerOptions, eubank_options};
use crate::treebank::{Annotation, TaggedWord};

const CRITERIA: [(&str, Criterion); 3] =
    [("entropy", Criterion::Entropy), ("mixed", Criterion::Mixed), ("Gini", Criterion::Gini)];
/// The paper's names (section 4.5.3). The first four grow on five sixths of the events.
const VARIANTS: [&str; 6] = ["orig", "FB", "CART", "prune", "big", "big prune"];

pub const EXPERIMENT: Experiment = Experiment {
    name: "eubank-tagging",
    summary: "Eubank's tagger under each splitting criterion and pruner (tags)",
    tables: &[2, 4],
    run,
};

type Sentences = Vec<Vec<TaggedWord>>;

/// The trial's training and test sentences as tagged words.
pub(super) fn tagged(trial: &Trial) -> Result<[Sentences; 2], ModelError> {
    let tagged = |sentences: &[&Annotation], flag: &str| {
        let tagged: Sentences =
            sentences.iter().filter_map(|sentence| sentence.tagged_words()).collect();
        if tagged.iter().all(Vec::is_empty) {
            return Err(ModelError::Unsuited(format!("{flag} has no tagged words")));
        }
        Ok(tagged)
    };
    Ok([tagged(&trial.train, "--train")?, tagged(&trial.test, "--test")?])
}

/// Whether the tagger gets each word of a sentence wrong.
pub(super) fn mistakes(tagger: &Tagger, sentence: &[TaggedWord]) -> Vec<bool> {
    let words: Vec<&str> = sentence.iter().map(|word| word.word.as_str()).collect();
    tagger.tag(&words).iter().zip(sentence).map(|(guess, gold)| guess != gold).collect()
}

fn variants(
    train: &Sentences,
    criterion: Criterion,
    trial: &Trial,
) -> Result<[Tagger; 6], ModelError> {
    let options = |pruner| eubank_options(Some(criterion), Some(Pruning::by(pruner)), train.len());
    let (cart, significance) = (options(Pruner::CostComplexity), options(Pruner::Significance));
    let grow = |options: TreeOptions, estimate| {
        let method = Method::Trees(TreeOptions { estimate, pruning: Pruning::NONE, ..options });
        Tagger::train(train, &TaggerOptions { method, clusters: None }, trial.progress)
    };
    let pruned = |tagger: &Tagger, options: TreeOptions| tagger.clone().pruned(options.pruning);
    let (orig, big) = (grow(cart, Estimate::Frequency)?, grow(significance, Estimate::Frequency)?);
    let [by_cart, by_significance, big_pruned] =
        [pruned(&orig, cart), pruned(&orig, significance), pruned(&big, significance)];
    Ok([orig, grow(cart, Estimate::Interpolated)?, by_cart, by_significance, big, big_pruned])
}

/// How each of a tagger's trees does alone, given the right tags before each word.
fn fits(tagger: &Tagger, decisions: &[Decision]) -> Vec<Fit> {
    let trees = tagger.classifiers();
    let (mut fits, mut probabilities) = (vec![Fit::default(); trees.len()], Vec::new());
    for (asked, row, class) in decisions.iter().filter_map(Decision::event) {
        let Some(place) = trees.iter().position(|tree| tree.name() == asked.name()) else {
            continue;
        };
        trees[place].probabilities(row, &mut probabilities);
        // A tag that training never saw costs as much as the least likely one that it did.
        let least = || probabilities.iter().copied().fold(1.0, f32::min);
        let probability = probabilities.get(usize::from(class)).copied().unwrap_or_else(least);
        fits[place].events += 1;
        fits[place].errors += u64::from(trees[place].choose(row) != class);
        fits[place].bits -= f64::from(probability.log2());
    }
    fits
}

fn performance(name: &str, taggers: &[Tagger; 6], test: &Sentences) -> Table {
    let decisions: Vec<_> =
        test.par_iter().flat_map_iter(|sentence| taggers[0].decisions(sentence)).collect();
    let fits: Vec<_> = taggers.par_iter().map(|tagger| fits(tagger, &decisions)).collect();
    let title = format!("Table 4, {name} criterion: misclassification rate in percent");
    let mut table = Table::new(title, ["model", "test events"].into_iter().chain(VARIANTS));
    let mut push = |model: &str, events: usize, figures: Vec<f64>| {
        let figures = figures.into_iter().map(|figure| Cell::Figure(figure, 2));
        table.push([model.into(), events.into()].into_iter().chain(figures));
    };
    let mut trees: Vec<_> = taggers[0].classifiers().into_iter().enumerate().collect();
    trees.sort_by_key(|&(place, _)| std::cmp::Reverse(fits[0][place].events));
    for (place, tree) in trees.into_iter().filter(|&(place, _)| fits[0][place].events > 0) {
        let rates = fits.iter().map(|fits| fits[place].error_rate());
        push(tree.name(), fits[0][place].events as usize, rates.collect());
    }
    let words: usize = test.iter().map(Vec::len).sum();
    let error_rate = |tagger| {
        let wrong = test
            .par_iter()
            .flat_map_iter(|sentence| mistakes(tagger, sentence))
            .filter(|&wrong| wrong);
        100.0 * wrong.count() as f64 / words as f64
    };
    push("whole tagger", words, taggers.iter().map(error_rate).collect());
    let bits = fits.iter().map(|fits| fits.iter().map(|fit| fit.bits).sum::<f64>() / words as f64);
    push("cross-entropy, bits a word", words, bits.collect());
    table
}

fn run(trial: &Trial) -> Result<Vec<Table>, ModelError> {
    let [train, test] = tagged(trial)?;
    let mut sizes =
        Table::new("Table 2: nodes in all trees", ["criterion"].into_iter().chain(VARIANTS));
    let mut performances = Vec::new();
    for (name, criterion) in CRITERIA {
        let taggers = variants(&train, criterion, trial)?;
        let nodes = |tagger: &Tagger| {
            tagger.classifiers().iter().map(|tree| tree.nodes()).sum::<usize>().into()
        };
        sizes.push([name.into()].into_iter().chain(taggers.iter().map(nodes)));
        performances.extend(trial.wants(4).then(|| performance(name, &taggers, &test)));
    }
    Ok(trial.wants(2).then_some(sizes).into_iter().chain(performances).collect())
}

#[cfg(test)]
pub(super) mod tests {
    use super::*;

    /// The next word tells the class of "at", but one in ten is labelled at random.
    fn noisy(count: usize, seed: u64) -> Vec<Annotation> {
        let mut rng = fastrand::Rng::with_seed(seed);
        let sentence = |_| {
            let place = rng.usize(..4);
            let class =
                ["P:Time", "P:Locus"][if rng.f32() < 0.1 { rng.usize(..2) } else { place / 2 }];
            let (verb, place) =
                (format!("v{}", rng.u8(..20)), ["dawn", "dusk", "sea", "home"][place]);
            Annotation::Tagged(vec![
                TaggedWord::new(verb, "V"),
                TaggedWord::new("at", class),
                TaggedWord::new(place, "N"),
            ])
        };
        (0..count).map(sentence).collect()
    }

    /// Runs an experiment on made-up sentences.
    pub fn tables(
        run: fn(&Trial) -> Result<Vec<Table>, ModelError>,
        sentences: usize,
    ) -> Result<Vec<Table>, ModelError> {
        let (train, test) = (noisy(sentences, 1), noisy(200, 2));
        run(&Trial::silent(train.iter().collect(), test.iter().collect()))
    }

    #[test]
    fn pruning_takes_the_noise_from_the_trees() {
        let tables = tables(run, 600).unwrap();
        assert_eq!(tables.len(), 4);
        let figure = |table: usize, row: usize, column: usize| {
            tables[table].rows[row].cells[column].number().unwrap()
        };
        assert!(3.0 * figure(0, 0, 6) < figure(0, 0, 5), "{}", tables[0]);
        assert_eq!(tables[1].rows[1].cells[..2], ["tag class of P".into(), 200.into()]);
        assert!(figure(1, 1, 7) <= figure(1, 1, 6) && figure(1, 1, 7) < 10.0, "{}", tables[1]);
    }

    #[test]
    fn a_treebank_without_tags_is_refused() {
        assert_eq!(tables(run, 0).unwrap_err().to_string(), "--train has no tagged words");
    }
}
