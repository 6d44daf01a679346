use super::*;

fn compiled(text: &str) -> Parsed<Expression> {
    Expression::new(Scanner::new(text), Mode::default())
}

/// An expression, the texts in which Java finds it, and those in which Java does not.
const AS_IN_JAVA: &[(&str, &str, &str)] = &[
    (r"^\<\w+\>$", "<sic>", "sic"),
    (r"^\p{Punct}+$", "... $ ^ `", "« a"),
    (r"^\p{IsPunct}$", "« .", "$"),
    (r"^\p{Alnum}+$", "Pier9", "Tórshavn a-b"),
    (r"^\P{Alpha}\p{XDigit}\p{Upper}\p{Lower}$", "éfAb", "afAb égAb"),
    (r"^\p{javaUpperCase}\p{javaLetterOrDigit}+$", "Ålesund", "ålesund"),
    (r"^\p{Lu}\pL\p{IsAlphabetic}$", "Öls", "öls"),
    (r"^\p{IsHan}\p{InHiragana}\p{script=Greek}$", "港のλ", "港ノλ"),
    (r"^\Q*T*\E-\d$", "*T*-1", "TT-1"),
    (r"^[\Q]^\E]\Q(", "]( ^(", "a("),
    (r"^[\w-.]+$", "a-b.c", "a,b"),
    (r"^[]a]$", "] a", "b"),
    (r"^[a-f&&[^cd]]$", "a f", "c g"),
    (r"^[^a-c[x]]$", "d", "b x"),
    (r"^[+--]$", "+ , -", "."),
    (r"^[~~|&]}]$", "~}] &}]", "a}]"),
    (r"^\w+$", "quay_7", "quä"),
    (r"^\d\D\W\S$", "1٣éé", "٣1éé"),
    (r"(?U)^\w\d\p{Alpha}$", "é٣é", "é٣1"),
    (r"^(?!NP).*P$", "VP ADJP", "NP VB"),
    (r"(?<=-)TMP(?=-|$)", "NP-TMP PP-TMP-1", "TMP NP-TMPX"),
    (r"(?<!WH|AD[JV])P$", "NP", "ADVP WHP"),
    (r"^(.+)-\1$", "so-so", "so-on"),
    (r"^(a)\11$", "aa1", "aaa"),
    (r"^(?<half>.+)\k<half>$", "murmur", "murmurs"),
    (r"^a*+a|^b{1,2}+b$", "bbb", "aaa bb"),
    (r"^(?>ab|a)b$", "abb", "ab"),
    (r"(?i)^fj[o-r]rd$", "FJORD Fjord", "fjard"),
    (r"(?i)^[^a]é$", "Bé", "Aé BÉ"),
    (r"(?iu)^é[à-ä]$", "ÉÄ", "EA"),
    (r"^(a(?i)b)c(?i:d(?-i)e)$", "aBcDe", "Abcde abCde abcdE"),
    (r"(?i)^\p{Lower}(.)\1$", "AbB", "1bB"),
    ("(?x) ^ N P  # a comment", "NP", "VP"),
    (r"\A\x41\u00e9\x{1F6A2}\uD83D\uDEA2\0101\Z", "Aé🚢🚢A", "A"),
    (r"^\H\V\bx|y\B", "a-x yy", "abx y"),
];

#[test]
fn expressions_mean_what_they_do_in_java() {
    for (expression, found, not_found) in AS_IN_JAVA {
        let own = compiled(expression).unwrap_or_else(|error| panic!("{error}"));
        for (texts, expected) in [(found, true), (not_found, false)] {
            for text in texts.split(' ') {
                assert_eq!(own.is_match(text), Ok(expected), "{expression} on {text}");
            }
        }
    }
}

#[test]
fn rusts_spellings_that_java_lacks_still_work() {
    let own = compiled(r"^(?P<first>\p{Greek})[[:digit:]]\u{e9}$").unwrap();
    assert_eq!(own.is_match("λ1é"), Ok(true));
}

#[test]
fn only_what_needs_backtracking_gets_it() {
    let backtracks = |text| matches!(compiled(text).unwrap().engine, Engine::Backtracking(_));
    assert!(!backtracks(r"(?i)^(?<tag>\Q$\E|[\w-.]+?)\p{Punct}{2}\b"));
    assert!(backtracks("a++"));
}

#[test]
fn what_is_lacking_is_refused_by_name() {
    for (expression, cause) in [
        (r"\X", "grapheme"),
        (r"\b{g}", "grapheme"),
        (r"\G", r"`\G`"),
        (r"\N{COMMA}", r"`\N{…}`"),
        (r"\p{InOgham}", "block `InOgham`"),
        (r"\p{javaJavaIdentifierPart}", "javaJavaIdentifierPart"),
        (r"\1(a)", "no earlier group"),
        (r"(?q)", "flags"),
        (r"\y", "escape"),
        ("[a", "unclosed character class"),
        ("[z-a]", "range"),
        ("a{,2}", "number"),
        ("*", "repetition"),
        ("(?<=a?+)b", "Look-behind"),
    ] {
        assert!(compiled(expression).unwrap_err().cause.contains(cause), "{expression}");
    }
    assert!(compiled(&"[".repeat(100_000)).is_err());
    assert!(compiled(&format!("{}(?=a){}", "(".repeat(50_000), ")".repeat(50_000))).is_err());
}

#[test]
fn replacing_is_javas() {
    for (expression, replacement, text, expected) in [
        (".*", "X", "NP", "XX"),
        ("N(a){0}", "V$1", "NP", "VP"),
        ("", ".", "æø", ".æ.ø."),
        ("(N)(Q)?", r"$11$2\$$0", "NP", "N1$NP"),
        ("(?<tag>[A-Z]+)(?=-)", "${tag}${tag}", "S-TPC", "SS-TPC"),
    ] {
        let (own, mut scanner) = (compiled(expression).unwrap(), Scanner::new(replacement));
        let mut pieces = Vec::new();
        while !scanner.rest().is_empty() {
            pieces.push(own.piece(&mut scanner).unwrap());
        }
        assert_eq!(own.replace_all(text, &pieces, 100).unwrap(), expected, "{expression}");
    }
}
