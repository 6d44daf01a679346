//! Places with the same fault, to be confirmed one by one.

use std::sync::Arc;

use crate::treebank::Annotation;
use crate::treebank::edit::Change;
use crate::workbench::item;

/// The changes that would mend a sentence, each made alone, in reading order.
pub type Finder = dyn Fn(&Arc<Annotation>) -> Vec<Change>;

/// One place, before and after it is mended.
pub struct Offer {
    pub pair: [Arc<Annotation>; 2],
    pub item: usize,
}

pub struct Offers {
    find: Box<Finder>,
    /// The sentences to come, the next last. That one is being shown, as it stands by now.
    waiting: Vec<(usize, Arc<Annotation>)>,
    /// The first word of that sentence that has not been asked about.
    from_word: usize,
    pub shown: Offer,
    /// The sentences that were mended, as they now are.
    pub mended: Vec<(usize, Arc<Annotation>)>,
    /// How many places were confirmed, how many were answered, and how many there were at first.
    pub counts: [usize; 3],
    /// The sentence that was on screen before.
    pub home: usize,
}

impl Offers {
    /// There are none if no sentence has the fault.
    pub fn new(
        find: Box<Finder>,
        mut sentences: Vec<(usize, Arc<Annotation>)>,
        places: usize,
        home: usize,
    ) -> Option<Self> {
        sentences.reverse();
        let first = &sentences.last()?.1;
        let shown = Offer { pair: [first, first].map(Arc::clone), item: 0 };
        let mut offers = Self {
            find,
            waiting: sentences,
            from_word: 0,
            shown,
            mended: Vec::new(),
            counts: [0, 0, places],
            home,
        };
        offers.show_next().then_some(offers)
    }

    pub fn sentence(&self) -> usize {
        self.waiting.last().map_or(self.home, |(sentence, _)| *sentence)
    }

    fn show_next(&mut self) -> bool {
        while let Some((_, annotation)) = self.waiting.last() {
            let start = |change: &Change| item::span(annotation, change.before.item).start;
            let next = (self.find)(annotation).into_iter().find(|own| start(own) >= self.from_word);
            if let Some(change) = next {
                self.from_word = start(&change) + 1;
                let Change { before, after } = change;
                self.shown =
                    Offer { pair: [before.annotation, after.annotation], item: before.item };
                return true;
            }
            self.waiting.pop();
            self.from_word = 0;
        }
        false
    }

    /// Takes the answer for the place that shows, and says whether there is another.
    pub fn answer(&mut self, is_confirmed: bool) -> bool {
        if let (true, Some((sentence, annotation))) = (is_confirmed, self.waiting.last_mut()) {
            *annotation = Arc::clone(&self.shown.pair[1]);
            self.mended.pop_if(|(last, _)| last == sentence);
            self.mended.push((*sentence, Arc::clone(annotation)));
            self.counts[0] += 1;
        }
        self.counts[1] += 1;
        self.show_next()
    }
}
