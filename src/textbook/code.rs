//! Codes as lists of words: the Kraft sum, making a prefix code, and reading a string.
//!
//! Words are strings of the digits 0 to 9 and a to z.

use num_bigint::BigInt;
use num_traits::One;

use super::{Error, Fraction, bits_for};

/// Words of one length, counting up from zero. A lone symbol still takes one bit.
pub fn fixed_length(symbols: usize) -> Vec<String> {
    let width = bits_for(symbols);
    (0..symbols).map(|symbol| format!("{symbol:0width$b}")).collect()
}

/// The share of all long strings that start with a word of each length, summed. A prefix code
/// counts no string twice, so its sum is at most 1.
pub fn kraft_sum(lengths: &[usize], radix: u32) -> Fraction {
    let share = |&length| Fraction::new(BigInt::one(), BigInt::from(radix).pow(length as u32));
    lengths.iter().map(share).sum()
}

/// A prefix code with these lengths, if the Kraft sum allows one: from the shortest up, each word
/// is the first that no earlier word starts.
pub fn from_lengths(lengths: &[usize], radix: u32) -> Option<Vec<String>> {
    let mut shortest_first: Vec<usize> = (0..lengths.len()).collect();
    shortest_first.sort_by_key(|&symbol| lengths[symbol]);
    let mut words = vec![String::new(); lengths.len()];
    let (mut next, mut length) = (BigInt::ZERO, 0);
    for symbol in shortest_first {
        next *= BigInt::from(radix).pow((lengths[symbol] - length) as u32);
        length = lengths[symbol];
        words[symbol] = format!("{:0>length$}", next.to_str_radix(radix));
        if words[symbol].len() > length {
            return None;
        }
        next += 1;
    }
    Some(words)
}

/// Every ordered pair of symbols whose first word starts the second, with the rest of the second.
pub fn prefix_pairs(words: &[String]) -> impl Iterator<Item = (usize, usize, &str)> {
    let pairs = (0..words.len()).flat_map(|a| (0..words.len()).map(move |b| (a, b)));
    let distinct = pairs.filter(|(a, b)| a != b);
    distinct.filter_map(|(a, b)| Some((a, b, words[b].strip_prefix(&words[a])?)))
}

/// The symbols that `string` stands for, and a second reading if it has one.
///
/// A code need not be prefix-free, so a word cannot be accepted on sight. Instead this finds, from
/// left to right, every place where a word can end, then walks back from the end.
pub fn read(string: &str, words: &[String]) -> Result<(Vec<usize>, Option<Vec<usize>>), Error> {
    let string = string.as_bytes();
    let mut ending_at: Vec<Vec<usize>> = vec![Vec::new(); string.len() + 1];
    let mut furthest = 0;
    for at in 0..string.len() {
        if at > 0 && ending_at[at].is_empty() {
            continue;
        }
        furthest = at;
        for (symbol, word) in words.iter().enumerate() {
            if string[at..].starts_with(word.as_bytes()) && ending_at[at + word.len()].len() < 2 {
                ending_at[at + word.len()].push(symbol);
            }
        }
    }
    if !string.is_empty() && ending_at[string.len()].is_empty() {
        let position = furthest + 1;
        let is_cut = words.iter().any(|word| word.as_bytes().starts_with(&string[furthest..]));
        return Err(match is_cut {
            true => Error::CutCodeWord { position },
            false => Error::NoCodeWord { position },
        });
    }
    let walk_back = |choose: fn(&[usize]) -> Option<&usize>| {
        let (mut symbols, mut at) = (Vec::new(), string.len());
        while let Some(&symbol) = choose(&ending_at[at]) {
            symbols.push(symbol);
            at -= words[symbol].len();
        }
        symbols.reverse();
        symbols
    };
    let (first, last) = (walk_back(<[_]>::first), walk_back(<[_]>::last));
    let second = (last != first).then_some(last);
    Ok((first, second))
}
