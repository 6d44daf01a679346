//! Numbers and names as people write them.

/// `12,345`
pub fn thousands(number: impl ToString) -> String {
    let mut digits = number.to_string();
    for at in (1..digits.len()).rev().skip(2).step_by(3) {
        digits.insert(at, ',');
    }
    digits
}

/// `1 tree`, `2 trees`, `3 matches`
pub fn counted(number: usize, noun: &str) -> String {
    let ending = match number {
        1 => "",
        _ if noun.ends_with("ch") => "es",
        _ => "s",
    };
    format!("{} {noun}{ending}", thousands(number))
}

/// `12.3%`, `<0.1%`
pub fn percentage(probability: f32) -> String {
    if probability < 0.0005 { "<0.1%".to_owned() } else { format!("{:.1}%", 100.0 * probability) }
}

/// `an NP`, `a VP`: a label is read letter by letter.
pub fn with_article(label: &str) -> String {
    let begins_with_vowel = label.starts_with(|letter| "AEFHILMNORSX".contains(letter));
    format!("{} {label}", if begins_with_vowel { "an" } else { "a" })
}

/// A sentence with its first word capitalised, unless that is the name of a file.
pub fn capitalised(text: &str) -> String {
    let first = text.split(' ').next().unwrap_or_default();
    let mut text = text.to_owned();
    if let Some(letter) =
        text.get_mut(..1).filter(|_| first.bytes().all(|byte| byte.is_ascii_lowercase()))
    {
        letter.make_ascii_uppercase();
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_grouped_and_nouns_agree() {
        assert_eq!([7, 999, 1000, 1234567].map(thousands), ["7", "999", "1,000", "1,234,567"]);
        assert_eq!([counted(1, "match"), counted(2, "match")], ["1 match", "2 matches"]);
    }
}
