//! Training examples: rows of feature values, and the choice that was right.

use std::ops::Range;
use std::sync::Arc;

use rayon::prelude::*;

use super::Schema;

/// Events of one schema. Each is one row and its class, or several rows and the right one of them.
#[derive(Clone, Debug)]
pub struct Events {
    schema: Arc<Schema>,
    largest: Vec<u16>,
    values: Vec<u16>,
    /// The first row of each event, and then the number of rows.
    starts: Vec<u32>,
    answers: Vec<u16>,
}

impl Events {
    pub fn new(schema: &Arc<Schema>) -> Self {
        let largest =
            schema.features.iter().map(|feature| (feature.values.count() - 1) as u16).collect();
        Self {
            schema: Arc::clone(schema),
            largest,
            values: Vec::new(),
            starts: vec![0],
            answers: Vec::new(),
        }
    }

    /// Gathers the events of many items on all cores, in the items' order.
    pub fn gather<T: Sync>(
        schema: &Arc<Schema>,
        items: &[T],
        add: impl Fn(&T, &mut Self) + Sync,
    ) -> Self {
        let mut all = Self::new(schema);
        // A batch at a time, so that the events are never held twice.
        for batch in items.chunks(1024) {
            let parts = batch.par_chunks(32).map(|chunk| {
                let mut part = Self::new(schema);
                chunk.iter().for_each(|item| add(item, &mut part));
                part
            });
            for part in parts.collect::<Vec<_>>() {
                all.append(&part, 0..part.len());
            }
        }
        all
    }

    /// Adds one row with its class, or the rows of the candidates end to end with the index of the
    /// right one. A value past its feature's last counts as the last.
    pub fn push(&mut self, rows: &[u16], answer: u16) {
        let width = self.width();
        assert_eq!(rows.len() % width, 0, "a row has one value for each feature");
        assert!(usize::from(answer) < rows.len() / width * self.schema.outputs());
        for row in rows.chunks_exact(width) {
            self.values
                .extend(row.iter().zip(&self.largest).map(|(&value, &largest)| value.min(largest)));
        }
        self.starts.push((self.values.len() / width) as u32);
        self.answers.push(answer);
    }

    /// Adds copies of some events of the same schema.
    pub fn append(&mut self, other: &Self, events: impl IntoIterator<Item = usize>) {
        for event in events {
            self.push(other.rows(event), other.answer(event));
        }
    }

    pub fn schema(&self) -> &Arc<Schema> {
        &self.schema
    }

    pub fn len(&self) -> usize {
        self.answers.len()
    }

    pub fn is_empty(&self) -> bool {
        self.answers.is_empty()
    }

    /// The row of an event, or its candidates' rows end to end.
    pub fn rows(&self, event: usize) -> &[u16] {
        let rows = self.row_range(event..event + 1);
        &self.values[rows.start * self.width()..rows.end * self.width()]
    }

    pub fn answer(&self, event: usize) -> u16 {
        self.answers[event]
    }

    pub(super) fn width(&self) -> usize {
        self.largest.len().max(1)
    }

    pub(super) fn row_range(&self, events: Range<usize>) -> Range<usize> {
        self.starts[events.start] as usize..self.starts[events.end] as usize
    }

    pub(super) fn row(&self, row: usize) -> &[u16] {
        &self.values[row * self.width()..][..self.width()]
    }
}
