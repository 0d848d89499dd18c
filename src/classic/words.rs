//! A static dictionary: the longest listed word that fits, or else a single byte.
//!
//! Each block opens with the words and bytes that it uses, commonest first, so the decoder needs
//! no list and the 128 commonest take one byte each.

use std::cmp::Reverse;
use std::sync::Arc;

use super::next_part;
use super::trie::{Node, ROOT, Trie};
use crate::bits::fields;
use crate::codec::{Codec, CodecError, Settings};

/// A word's length is sent in one byte.
const MAX_WORD_BYTES: usize = 255;
/// Keeps the trie, and what is known of its nodes, under 40 MiB.
const MAX_LIST_BYTES: usize = 2_000_000;
const MAX_ENTRIES: usize = MAX_LIST_BYTES + 256;
const _: () = assert!(MAX_ENTRIES <= Trie::MAX_NODES);

/// Stands in when no list is given: common English words and endings.
const ENGLISH: &str = "the |of |and |to |in |a |is |that |for |it |as |was |with |be |by |on |not |\
    he |this |are |or |his |from |at |which |but |have |an |had |they |you |were |their |one |all |\
    we |can |her |has |there |been |if |more |when |will |would |who |so |no |she |said |what |\
    The |I |ing |ed |er |es |ly |tion|ment|ther|ight|ould|, |. ";

/// Why a word list cannot be used.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum ListError {
    #[error(
        "word {number} has {bytes} bytes, and the limit is {MAX_WORD_BYTES}; put one on a line"
    )]
    LongWord { number: usize, bytes: usize },
    #[error("the words have {0} bytes in all, and the limit is {MAX_LIST_BYTES}")]
    LongList(usize),
}

/// [`Settings::words`] must have passed this.
pub fn check_list(words: &[Vec<u8>]) -> Result<(), ListError> {
    if let Some(index) = words.iter().position(|word| word.len() > MAX_WORD_BYTES) {
        return Err(ListError::LongWord { number: index + 1, bytes: words[index].len() });
    }
    let bytes = words.iter().map(Vec::len).sum();
    if bytes > MAX_LIST_BYTES { Err(ListError::LongList(bytes)) } else { Ok(()) }
}

/// The listed words, and every single byte.
struct Dictionary {
    trie: Trie,
    is_word: Vec<bool>,
}

impl Dictionary {
    fn new(words: &[Vec<u8>]) -> Self {
        let mut trie = Trie::default();
        // Most look-ups fail, and they fail soonest in a sparse table.
        trie.reset((256 + words.iter().map(Vec::len).sum::<usize>()).max(4096));
        let mut is_word = vec![false; trie.slots()];
        (0..=255).for_each(|byte| is_word[trie.add(ROOT, byte)] = true);
        for word in words {
            is_word[word.iter().fold(ROOT, |node, &byte| trie.add(node, byte))] = true;
        }
        Self { trie, is_word }
    }

    /// The longest word that `bytes` start with, and its length.
    fn longest(&self, bytes: &[u8]) -> (Node, usize) {
        let (mut node, mut longest) = (ROOT, (ROOT, 0));
        for (index, &byte) in bytes.iter().enumerate() {
            let Ok(child) = self.trie.child(node, byte) else { break };
            node = child;
            if self.is_word[node] {
                longest = (node, index + 1);
            }
        }
        longest
    }
}

pub struct Words {
    list: Arc<[Vec<u8>]>,
    dictionary: Option<Dictionary>,
    /// For each node, how often the block uses it, and later its code. Zeros between blocks.
    by_node: Vec<u32>,
}

impl Words {
    pub fn new(settings: &Settings) -> Self {
        let english = || ENGLISH.split('|').map(Vec::from).collect();
        let list = settings.words.clone().unwrap_or_else(english);
        Self { list, dictionary: None, by_node: Vec::new() }
    }
}

impl Codec for Words {
    fn encode(&mut self, mut block: &[u8], packed: &mut Vec<u8>) {
        let dictionary = self.dictionary.get_or_insert_with(|| Dictionary::new(&self.list));
        let counts = &mut self.by_node;
        counts.resize(dictionary.trie.slots(), 0);
        let (mut entries, mut parse) = (Vec::new(), Vec::new());
        while !block.is_empty() {
            let (node, length) = dictionary.longest(block);
            if counts[node] == 0 {
                entries.push((node, &block[..length]));
            }
            counts[node] += 1;
            parse.push(node as u32);
            block = &block[length..];
        }
        entries.sort_by_key(|&(node, _)| Reverse(counts[node]));

        let codes = counts;
        fields::put_varint(packed, entries.len() - 1);
        for (code, &(node, word)) in entries.iter().enumerate() {
            codes[node] = code as u32;
            packed.push(word.len() as u8);
            packed.extend_from_slice(word);
        }
        parse.iter().for_each(|&node| fields::put_varint(packed, codes[node as usize] as usize));
        entries.iter().for_each(|&(node, _)| codes[node] = 0);
    }

    fn decode(&mut self, mut packed: &[u8], mut block: &mut [u8]) -> Result<(), CodecError> {
        let last = fields::varint(&mut packed, "the last word's code", MAX_ENTRIES - 1)?;
        let entry = |_| match fields::byte(&mut packed)? {
            0 => Err(CodecError::Malformed("a word is empty")),
            length => fields::bytes(&mut packed, length.into()),
        };
        let entries = (0..=last).map(entry).collect::<Result<Vec<_>, _>>()?;
        while !block.is_empty() {
            match entries[fields::varint(&mut packed, "a word's code", last)?] {
                &[byte] => next_part(&mut block, 1)?[0] = byte,
                word => next_part(&mut block, word.len())?.copy_from_slice(word),
            }
        }
        fields::end(packed)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::codec::testing::round_trip;

    fn with_list(list: &[&str]) -> Words {
        let words = Some(list.iter().map(|&word| word.into()).collect());
        Words::new(&Settings { words, ..Settings::default() })
    }

    #[test]
    fn the_longest_word_wins_and_only_used_words_travel() {
        let packed = round_trip(&mut with_list(&["to", "tot", "total", "unused"]), b"tototatot");
        assert_eq!(packed, b"\x03\x03tot\x01o\x01t\x01a\0\x01\x02\x03\0");
        let mut block = [0; 9];
        Words::new(&Settings::default()).decode(&packed, &mut block).unwrap();
        assert_eq!(&block, b"tototatot");
    }

    #[test]
    fn a_long_list_takes_codes_of_several_bytes() {
        let list: Vec<String> = (0..20_000).map(|number| format!("<{number}>")).collect();
        let block = list.concat().repeat(4);
        let list: Vec<&str> = list.iter().map(String::as_str).collect();
        assert!(round_trip(&mut with_list(&list), block.as_bytes()).len() < block.len() * 2 / 3);
    }

    #[test]
    fn lists_beyond_the_limits_are_refused() {
        assert_eq!(check_list(&[vec![b'a'; 255]]), Ok(()));
        let long_word = ListError::LongWord { number: 2, bytes: 256 };
        assert_eq!(check_list(&[vec![b'a'], vec![b'a'; 256]]), Err(long_word));
        assert_eq!(check_list(&vec![vec![b'a'; 250]; 8001]), Err(ListError::LongList(2_000_250)));
    }
}
