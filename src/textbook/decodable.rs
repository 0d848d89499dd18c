//! The Sardinas-Patterson test: can any string be read in two ways?
//!
//! Picture two readings racing along one string. What the leader has read beyond the other is a
//! dangling suffix. The one behind takes another word, and falls short, overtakes or draws level.
//! If it can ever draw level, the string up to there has two readings.

use std::collections::BTreeSet;

use super::code::prefix_pairs;

/// What dangles once the reading that is behind by `suffix` takes `word`, if it can.
fn dangling<'a>(suffix: &'a str, word: &'a str) -> Option<&'a str> {
    suffix.strip_prefix(word).or(word.strip_prefix(suffix))
}

/// The sets of dangling suffixes, up to the first that holds a code word or nothing new.
pub fn suffix_sets(words: &[String]) -> Vec<Vec<&str>> {
    let mut set: BTreeSet<&str> = prefix_pairs(words).map(|(_, _, suffix)| suffix).collect();
    let mut seen = BTreeSet::new();
    let mut sets = Vec::new();
    // A repeated word leaves the empty suffix, which is not listed.
    set.remove("");
    while !set.is_empty() {
        let mut shortest_first = Vec::from_iter(set.iter().copied());
        shortest_first.sort_by_key(|suffix| suffix.len());
        sets.push(shortest_first);
        if set.is_subset(&seen) || words.iter().any(|word| set.contains(word.as_str())) {
            break;
        }
        seen.extend(&set);
        set = set.iter().flat_map(|s| words.iter().filter_map(|word| dangling(s, word))).collect();
    }
    sets
}

/// A shortest string with two readings. The same race, always continued from the shortest string.
pub fn ambiguous_string(words: &[String]) -> Option<String> {
    let race = |string: String, suffix| (string.len(), string, suffix);
    let mut races: BTreeSet<_> =
        prefix_pairs(words).map(|(_, longer, rest)| race(words[longer].clone(), rest)).collect();
    let mut seen = BTreeSet::new();
    while let Some((_, string, suffix)) = races.pop_first() {
        if suffix.is_empty() {
            return Some(string);
        }
        if !seen.insert(suffix) {
            continue;
        }
        for word in words {
            if let Some(rest) = dangling(suffix, word) {
                let overtaken_by = if word.len() > suffix.len() { rest } else { "" };
                races.insert(race(format!("{string}{overtaken_by}"), rest));
            }
        }
    }
    None
}
