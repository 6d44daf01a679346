//! Jump labels: a letter or two for each of some items, so that one key points at any.

/// The easiest to reach come first. `d` leads, so that `d d` stays at the cursor.
const ALPHABET: &str = "dfjkslaghrueiwovmcnxtybqpzDFJKSLAGHRUEIWOVMCNXTYBQPZ";

/// What a key did among the letters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Spelled {
    Item(usize),
    /// It was the first of two.
    Begun,
    Nothing,
}

#[derive(Clone, Debug)]
pub struct Letters {
    /// What is still to be typed for each item.
    of_items: Vec<(usize, String)>,
    is_begun: bool,
}

impl Letters {
    /// The first items get the easiest letters. No label begins with a letter that `is_taken`.
    pub fn new(items: Vec<usize>, is_taken: impl Fn(char) -> bool) -> Self {
        let free: Vec<char> = ALPHABET.chars().filter(|&letter| !is_taken(letter)).collect();
        // Each letter that begins pairs gives up one label of its own.
        let leading = items.len().saturating_sub(free.len()).div_ceil(ALPHABET.len() - 1);
        let (single, leading) = free.split_at(free.len().saturating_sub(leading));
        let pairs = leading
            .iter()
            .flat_map(|&first| ALPHABET.chars().map(move |own| format!("{first}{own}")));
        let labels = single.iter().map(char::to_string).chain(pairs);
        Self { of_items: items.into_iter().zip(labels).collect(), is_begun: false }
    }

    pub fn of(&self, item: usize) -> Option<&str> {
        self.of_items.iter().find(|own| own.0 == item).map(|own| own.1.as_str())
    }

    pub fn is_begun(&self) -> bool {
        self.is_begun
    }

    pub fn press(&mut self, key: &str) -> Spelled {
        if let Some(&(item, _)) = self.of_items.iter().find(|own| own.1 == key && key.len() == 1) {
            return Spelled::Item(item);
        }
        let rest =
            |(item, label): &(usize, String)| Some((*item, label.strip_prefix(key)?.to_owned()));
        let left: Vec<_> = self.of_items.iter().filter_map(rest).collect();
        if left.is_empty() || key.len() != 1 {
            return Spelled::Nothing;
        }
        *self = Self { of_items: left, is_begun: true };
        Spelled::Begun
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_item_is_reached_by_its_own_letters_and_none_begins_with_a_taken_one() {
        for count in [1, 40, 52, 53, 400] {
            let letters = Letters::new((0..count).collect(), |letter| "np".contains(letter));
            for item in 0..count {
                let (label, mut typed) = (letters.of(item).unwrap(), letters.clone());
                let last = label.chars().map(|letter| typed.press(&letter.to_string())).last();
                assert_eq!(last, Some(Spelled::Item(item)), "{label}");
                assert!(!label.starts_with(['n', 'p']) && (label.len() == 1 || count > 50));
            }
        }
    }

    #[test]
    fn a_named_key_is_no_pair_of_letters() {
        let mut letters = Letters::new((0..2700).collect(), |_| false);
        assert!(letters.of_items.iter().any(|own| own.1 == "up"));
        assert_eq!(letters.press("up"), Spelled::Nothing);
    }
}
