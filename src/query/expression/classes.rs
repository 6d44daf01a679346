//! Java's named classes of characters, written as the inside of a class of the `regex` crate.

const WORD: &str = r"\p{Alphabetic}\p{M}\p{Nd}\p{Pc}\p{Join_Control}";
const GRAPHIC: &str = r"[^\s\p{Cc}\p{Cn}]";
const CASED: &str = r"\p{Lowercase}\p{Uppercase}\p{Lt}";

/// POSIX's classes hold only ASCII. This is what they hold after `(?U)`, or with the prefix `Is`.
const POSIX: &[(&str, &str)] = &[
    ("Lower", r"\p{Lowercase}"),
    ("Upper", r"\p{Uppercase}"),
    ("ASCII", "[:ascii:]"),
    ("Alpha", r"\p{Alphabetic}"),
    ("Digit", r"\d"),
    ("Alnum", r"\p{Alphabetic}\d"),
    ("Punct", r"\p{P}"),
    ("Graph", GRAPHIC),
    ("Print", r"[^\p{Zl}\p{Zp}\p{Cc}\p{Cn}]"),
    ("Blank", r"\p{Zs}\t"),
    ("Cntrl", r"\p{Cc}"),
    ("XDigit", r"\d\p{Hex_Digit}"),
    ("Space", r"\s"),
];

const OTHERS: &[(&str, &str)] = &[
    ("javaLowerCase", r"\p{Lowercase}"),
    ("javaUpperCase", r"\p{Uppercase}"),
    ("javaTitleCase", r"\p{Lt}"),
    ("javaAlphabetic", r"\p{Alphabetic}"),
    ("javaIdeographic", r"\p{Ideographic}"),
    ("javaLetter", r"\p{L}"),
    ("javaDigit", r"\d"),
    ("javaLetterOrDigit", r"\p{L}\d"),
    ("javaSpaceChar", r"\p{Z}"),
    ("javaWhitespace", r"\t-\r\x1c-\x1f[\p{Z}&&[^\xa0\x{2007}\x{202f}]]"),
    ("javaISOControl", r"\p{Cc}"),
    ("javaMirrored", r"\p{Bidi_Mirrored}"),
    ("javaDefined", r"\P{Cn}"),
    ("IsTitlecase", r"\p{Lt}"),
    ("IsWord", WORD),
    ("LD", r"\p{L}\d"),
    ("L1", r"\x00-\xff"),
    ("all", r"\s\S"),
];

/// The `regex` crate knows scripts but not blocks, so these are the blocks of the usual scripts.
const BLOCKS: &[(&str, u32, u32)] = &[
    ("basiclatin", 0, 0x7f),
    ("latin1supplement", 0x80, 0xff),
    ("combiningdiacriticalmarks", 0x300, 0x36f),
    ("greek", 0x370, 0x3ff),
    ("cyrillic", 0x400, 0x4ff),
    ("hebrew", 0x590, 0x5ff),
    ("arabic", 0x600, 0x6ff),
    ("devanagari", 0x900, 0x97f),
    ("thai", 0xe00, 0xe7f),
    ("generalpunctuation", 0x2000, 0x206f),
    ("cjksymbolsandpunctuation", 0x3000, 0x303f),
    ("hiragana", 0x3040, 0x309f),
    ("katakana", 0x30a0, 0x30ff),
    ("cjkunifiedideographs", 0x4e00, 0x9fff),
    ("hangulsyllables", 0xac00, 0xd7af),
    ("halfwidthandfullwidthforms", 0xff00, 0xffef),
];

/// What `\w` and its like hold, by their small letter.
pub fn of_letter(letter: char, is_unicode: bool) -> Option<&'static str> {
    Some(match (letter, is_unicode) {
        ('w', false) => "[:word:]",
        ('d', false) => "0-9",
        ('s', false) => "[:space:]",
        ('w', true) => WORD,
        ('d', true) => r"\d",
        ('s', true) => r"\s",
        ('h', _) => r"\p{Zs}\t\x{180e}",
        ('v', _) => r"\n-\r\x85\x{2028}\x{2029}",
        _ => return None,
    })
}

/// What `\p{name}` holds, or why it is refused.
pub fn of_name(name: &str, is_unicode: bool, ignores_case: bool) -> Result<String, String> {
    let bare = name.strip_prefix("Is").unwrap_or(name);
    let is_unicode = is_unicode || bare != name;
    let class = if let Some((own, wide)) = POSIX.iter().find(|(own, _)| *own == bare) {
        if is_unicode { (*wide).to_owned() } else { format!("[:{}:]", own.to_lowercase()) }
    } else if let Some((_, class)) = OTHERS.iter().find(|(own, _)| *own == name) {
        (*class).to_owned()
    } else if regex::Regex::new(&format!(r"\p{{{bare}}}")).is_ok() {
        format!(r"\p{{{bare}}}")
    } else if let Some(block) = ["In", "block=", "blk="].iter().find_map(|p| name.strip_prefix(p)) {
        let block = block.replace([' ', '_', '-'], "").to_lowercase();
        let (_, first, last) = BLOCKS.iter().find(|own| own.0 == block).ok_or_else(|| {
            format!("the block `{name}` is not supported; name a script, as in `\\p{{IsLatin}}`")
        })?;
        format!(r"\x{{{first:x}}}-\x{{{last:x}}}")
    } else {
        return Err(format!("the class `\\p{{{name}}}` is not supported"));
    };
    Ok(match class.as_str() {
        "[:lower:]" | "[:upper:]" if ignores_case => "[:alpha:]".to_owned(),
        r"\p{Ll}" | r"\p{Lu}" | r"\p{Lt}" if ignores_case => r"\p{Ll}\p{Lu}\p{Lt}".to_owned(),
        r"\p{Lowercase}" | r"\p{Uppercase}" if ignores_case => CASED.to_owned(),
        _ => class,
    })
}
