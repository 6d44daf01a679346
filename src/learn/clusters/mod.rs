//! Brown clusters: words grouped by their neighbours, and the groups arranged in a binary tree.

mod exchange;
mod merge;
#[cfg(test)]
mod tests;

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::fmt;
use std::sync::OnceLock;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Cancelled, Hierarchy, Progress, Vocabulary};
use crate::stored::{self, Column};

/// Learning takes time in proportion to the classes, and merging to their cube.
const MOST_CLASSES: usize = 1024;

#[derive(Clone, Debug, PartialEq, Eq)]
struct Cluster {
    path: String,
    /// With their counts, commonest first.
    words: Vec<(String, u32)>,
}

impl Cluster {
    /// The cluster's path, then the word's rank within it in binary.
    fn bits(&self, rank: usize) -> String {
        match rank_bits(self.words.len()) as usize {
            0 => self.path.clone(),
            width => format!("{}{rank:0width$b}", self.path),
        }
    }
}

fn rank_bits(words: usize) -> u32 {
    words.next_power_of_two().ilog2()
}

/// A line of a paths file that cannot be read.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("line {line}: {cause}")]
pub struct ClustersError {
    pub line: usize,
    pub cause: String,
}

/// Words in clusters, which are numbered in the order of their paths.
///
/// It prints as the usual paths file: bits, word and count on each line, with tabs between.
#[derive(Clone, Debug, Default)]
pub struct Clusters {
    clusters: Vec<Cluster>,
    /// Each word's cluster, and its rank there.
    places: OnceLock<FxHashMap<String, (u32, u32)>>,
}

impl Clusters {
    /// Groups the words into at most `classes` clusters, so that each word's cluster tells as much
    /// as it can about the next word's.
    pub fn learn(
        sentences: &[Vec<&str>],
        classes: usize,
        progress: &dyn Progress,
    ) -> Result<Self, Cancelled> {
        let text = exchange::Text::new(sentences);
        let classes = classes.clamp(1, MOST_CLASSES).min(text.words.len());
        let partition = exchange::Partition::learn(&text, classes, progress)?;
        let mut sizes = vec![0; classes];
        partition.word_classes().for_each(|class| sizes[class] += 1);
        let paths = merge::paths(partition.bigrams(), &sizes);
        let entries = partition.word_classes().zip(&text.words);
        Ok(Self::of(entries.map(|(class, &(word, count))| (paths[class].as_str(), word, count))))
    }

    /// Reads a paths file. A missing count is 1.
    pub fn parse(text: &str) -> Result<Self, ClustersError> {
        let mut seen = FxHashSet::default();
        let mut entry = |line| {
            let (path, word, count) = parse_line(line)?;
            if seen.insert(word) {
                Ok((path, word, count))
            } else {
                Err(format!("`{word}` is listed twice"))
            }
        };
        let entries = (text.lines().zip(1..))
            .filter(|(line, _)| !line.trim_ascii().is_empty())
            .map(|(text, line)| entry(text).map_err(|cause| ClustersError { line, cause }));
        Ok(Self::of(entries.collect::<Result<Vec<_>, _>>()?))
    }

    fn of<'a>(entries: impl IntoIterator<Item = (&'a str, &'a str, u32)>) -> Self {
        let mut by_path = BTreeMap::<&str, Vec<(String, u32)>>::new();
        for (path, word, count) in entries {
            by_path.entry(path).or_default().push((word.to_owned(), count));
        }
        let clusters = by_path.into_iter().map(|(path, mut words)| {
            words.sort_unstable_by(|a, b| (b.1, &a.0).cmp(&(a.1, &b.0)));
            Cluster { path: path.to_owned(), words }
        });
        Self { clusters: clusters.collect(), places: OnceLock::new() }
    }

    fn place(&self, word: &str) -> Option<(usize, usize)> {
        let places = self.places.get_or_init(|| {
            let ranked = self.clusters.iter().zip(0..).flat_map(|(cluster, number)| {
                cluster
                    .words
                    .iter()
                    .zip(0..)
                    .map(move |((word, _), rank)| (word.clone(), (number, rank)))
            });
            ranked.collect()
        });
        places.get(word).map(|&(cluster, rank)| (cluster as usize, rank as usize))
    }

    /// The number of a word's cluster.
    pub fn cluster(&self, word: &str) -> Option<usize> {
        self.place(word).map(|(cluster, _)| cluster)
    }

    /// How often the word was seen.
    pub fn count(&self, word: &str) -> u32 {
        self.place(word).map_or(0, |(cluster, rank)| self.clusters[cluster].words[rank].1)
    }

    /// Each cluster's path with its commonest words: "0110 (through, via, across …)".
    pub fn names(&self) -> impl Iterator<Item = String> {
        self.clusters.iter().map(|Cluster { path, words }| {
            let named: Vec<&str> = words.iter().take(3).map(|(word, _)| word.as_str()).collect();
            format!(
                "{path} ({}{})",
                named.join(", "),
                if words.len() > named.len() { " …" } else { "" }
            )
        })
    }

    /// The commonest words, each under a bit string of its own. A learned one has at most 30 bits,
    /// as in Magerman's parser.
    pub fn hierarchy(&self, most_words: usize) -> Hierarchy {
        let mut entries = Vec::new();
        for cluster in &self.clusters {
            let words = cluster.words.iter().enumerate().take(most_words);
            entries.extend(
                words.map(|(rank, (word, count))| (word.clone(), cluster.bits(rank), *count)),
            );
        }
        entries.sort_by_key(|&(_, _, count)| Reverse(count));
        entries.truncate(most_words);
        Hierarchy::new(entries)
    }

    /// Every word with a path. Where there are more words than a feature has values, the rarest of
    /// each cluster share the path of one of them.
    pub fn whole_hierarchy(&self) -> Hierarchy {
        self.hierarchy_within(usize::from(u16::MAX - Vocabulary::RESERVED))
    }

    fn hierarchy_within(&self, values: usize) -> Hierarchy {
        let mut words = Vec::new();
        for cluster in &self.clusters {
            words.extend((0..cluster.words.len()).map(|rank| (cluster, rank)));
        }
        // Each cluster's first word comes before all others, so that the rest have one to share.
        words.sort_by_key(|&(cluster, rank)| (rank > 0, Reverse(cluster.words[rank].1)));
        let (listed, rest) = words.split_at(values.min(words.len()));
        let (mut entries, mut rarest) = (Vec::new(), FxHashMap::default());
        for &(cluster, rank) in listed {
            let (word, count) = &cluster.words[rank];
            entries.push((word.clone(), cluster.bits(rank), *count));
            rarest.insert(&cluster.path, word.as_str());
        }
        Hierarchy::new(entries).shared(rest.iter().filter_map(|&(cluster, rank)| {
            Some((cluster.words[rank].0.as_str(), *rarest.get(&cluster.path)?))
        }))
    }
}

fn parse_line(line: &str) -> Result<(&str, &str, u32), String> {
    let fields: Vec<&str> = if line.contains('\t') {
        line.trim_ascii_end().split('\t').collect()
    } else {
        line.split_ascii_whitespace().collect()
    };
    let (path, word, count) = match fields[..] {
        [path, word] if !word.is_empty() => (path, word, "1"),
        [path, word, count] if !word.is_empty() => (path, word, count.trim_ascii()),
        _ => return Err("expected bits, a word and a count, with tabs between them".to_owned()),
    };
    if path.is_empty() || path.bytes().any(|bit| bit != b'0' && bit != b'1') {
        return Err(format!("the path `{path}` is not a string of 0s and 1s"));
    }
    let counted =
        count.parse::<u64>().map_err(|_| format!("the count `{count}` is not a whole number"))?;
    Ok((path, word, u32::try_from(counted).unwrap_or(u32::MAX)))
}

impl fmt::Display for Clusters {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for Cluster { path, words } in &self.clusters {
            words.iter().try_for_each(|(word, count)| writeln!(f, "{path}\t{word}\t{count}"))?;
        }
        Ok(())
    }
}

impl Clusters {
    pub fn to_stored(&self) -> Vec<stored::Cluster> {
        let cluster = |Cluster { path, words }: &Cluster| {
            let (words, counts) = words.iter().cloned().unzip();
            stored::Cluster { path: path.clone(), words, counts: Column(counts) }
        };
        self.clusters.iter().map(cluster).collect()
    }

    pub fn from_stored(stored: Vec<stored::Cluster>) -> Self {
        let cluster = |stored::Cluster { path, words, counts }| Cluster {
            path,
            words: words.into_iter().zip(counts.0).collect(),
        };
        Self { clusters: stored.into_iter().map(cluster).collect(), places: OnceLock::new() }
    }
}
