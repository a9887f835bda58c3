//! The many ways of typing one name, and how far apart two words are.

use unicode_normalization::UnicodeNormalization;

/// The small letters from `α` to `ω`, in the order of Unicode.
const GREEK: [&str; 25] = [
    "alpha", "beta", "gamma", "delta", "epsilon", "zeta", "eta", "theta", "iota", "kappa", "lambda", "mu", "nu", "xi",
    "omicron", "pi", "rho", "varsigma", "sigma", "tau", "upsilon", "phi", "chi", "psi", "omega",
];

/// The letter that `delta` or `Delta` spells.
pub fn greek_letter(name: &str) -> Option<char> {
    let index = GREEK.iter().position(|known| known.eq_ignore_ascii_case(name) && name.ends_with(&known[1..]))?;
    let first = if name.starts_with(char::is_uppercase) { 'Α' } else { 'α' };
    char::from_u32(first as u32 + index as u32).filter(|letter| letter.is_alphabetic())
}

/// Looks a word up in a table of entries such as `metre,meter=m`, which blanks separate.
pub fn spelling_in(table: &'static str, word: &str) -> Option<&'static str> {
    let mut entries = table.split_whitespace().filter_map(|entry| entry.split_once('='));
    entries.find(|(words, _)| words.split(',').any(|known| known == word)).map(|(_, spelling)| spelling)
}

/// The one spelling of a name: `ρ_l` is `rho_l`, `ΔT` is `DeltaT` and `T₀` is `T_0`.
pub fn spell_out(name: &str) -> String {
    if name.is_ascii() {
        return name.to_owned();
    }
    let (mut marked, mut spelled) = (String::new(), String::new());
    for character in name.chars() {
        if is_subscript(character) && !marked.ends_with(|last| is_subscript(last) || last == '_') {
            marked.push('_');
        }
        marked.push(character);
    }
    for character in marked.nfkc() {
        match character {
            'α'..='ω' => spelled.push_str(GREEK[character as usize - 'α' as usize]),
            'Α'..='Ω' => {
                let small = GREEK[character as usize - 'Α' as usize];
                spelled.extend([&small[..1].to_uppercase(), &small[1..]]);
            }
            '∆' => spelled.push_str("Delta"),
            '∞' => spelled.push_str(if spelled.ends_with('_') { "inf" } else { "_inf" }),
            _ => spelled.push(character),
        }
    }
    spelled
}

pub fn is_subscript(character: char) -> bool {
    matches!(character, '₀'..='₉' | 'ₐ'..='ₜ' | 'ᵢ'..='ᵪ' | 'ⱼ')
}

/// Whether at most `most` insertions, deletions, changes and swaps of neighbours turn one word into the other.
pub fn within_edits(a: &str, b: &str, most: usize) -> bool {
    fn within(a: &[u8], b: &[u8], most: usize) -> bool {
        let same = a.iter().zip(b).take_while(|(x, y)| x == y).count();
        match (&a[same..], &b[same..]) {
            ([], rest) | (rest, []) => rest.len() <= most,
            _ if most == 0 => false,
            ([p, q, a @ ..], [r, s, b @ ..]) if (p, q) == (s, r) && within(a, b, most - 1) => true,
            (a, b) => [(1, 1), (1, 0), (0, 1)].iter().any(|&(i, j)| within(&a[i..], &b[j..], most - 1)),
        }
    }
    within(a.as_bytes(), b.as_bytes(), most)
}

/// The start of a piece of the user's text, on one line and short enough to quote.
pub fn excerpt(text: &str) -> String {
    const LONGEST: usize = 60;
    let end = text.char_indices().nth(LONGEST).map_or(text.len(), |(index, _)| index);
    let words: Vec<&str> = text[..end].split_whitespace().collect();
    words.join(" ") + if end < text.len() { "…" } else { "" }
}

/// `a`, `a or b`, `a, b or c`.
pub fn alternatives(items: &[String]) -> String {
    match items {
        [most @ .., last] if !most.is_empty() => format!("{} or {last}", most.join(", ")),
        _ => items.concat(),
    }
}

/// The known word that a typo most likely stands for.
pub fn nearest<'k>(typo: &str, known: impl Iterator<Item = &'k str>) -> Option<&'k str> {
    let plain = |word: &str| word.to_lowercase().replace('_', "");
    let is_within = |word, edits| within_edits(&plain(typo), &plain(word), edits) || within_edits(typo, word, edits);
    let distance = |word: &'k str| (0..=(typo.len() / 3).min(2)).find(|edits| is_within(word, *edits));
    known.filter_map(|word| Some((distance(word)?, word))).min().map(|(_, word)| word)
}
