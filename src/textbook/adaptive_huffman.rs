//! Adaptive Huffman coding: both sides start with an empty tree, and mend it after each symbol.
//!
//! A tree is a Huffman tree if its nodes can be listed by falling weight with siblings side by side.
//! So the tree is kept as that list, and a node that is about to gain weight first moves ahead of
//! those that it would outweigh. A symbol that is new is sent as the word of the NYT leaf ("not yet
//! transmitted"), and then spelled out.

use super::Error;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    /// Faller, Gallager and Knuth: a node changes places with the first of its weight.
    Fgk,
    /// Vitter: among equal weights inner nodes also stay ahead of leaves, for the lowest tree.
    Vitter,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    NotYetSent,
    Symbol(usize),
    /// The place of the child that gets the 1. The one that gets the 0 comes next.
    Inner(usize),
}

#[derive(Clone, Copy)]
pub struct Node {
    pub weight: usize,
    pub kind: Kind,
}

impl Node {
    fn is_leaf(&self) -> bool {
        !matches!(self.kind, Kind::Inner(_))
    }
}

pub struct Step {
    /// The word of the symbol's leaf, or of NYT.
    pub word: String,
    /// Empty unless the symbol is new.
    pub spelling: String,
    /// The places that nodes moved from and to, in turn.
    pub moves: Vec<[usize; 2]>,
}

/// Symbols are numbers below the size of the alphabet.
pub struct Coder {
    method: Method,
    alphabet: usize,
    /// The root is first, and NYT last.
    pub nodes: Vec<Node>,
    /// The parent of each place. The root has none.
    parents: Vec<Option<usize>>,
}

const NOT_YET_SENT: Node = Node { weight: 0, kind: Kind::NotYetSent };

impl Coder {
    pub fn new(method: Method, alphabet: usize) -> Self {
        Coder { method, alphabet, nodes: vec![NOT_YET_SENT], parents: vec![None] }
    }

    pub fn encode(&mut self, symbol: usize) -> Step {
        let known = self.place_of(symbol);
        let word = self.word(known.unwrap_or(self.nodes.len() - 1));
        let spelling =
            if known.is_some() { String::new() } else { spelling(symbol, self.alphabet) };
        let leaf = known.unwrap_or_else(|| self.sprout(symbol));
        let mut moves = match self.method {
            Method::Fgk => self.update_fgk(leaf),
            Method::Vitter => self.update_vitter(leaf),
        };
        moves.retain(|[from, to]| from != to);
        Step { word, spelling, moves }
    }

    /// The symbols of a string of 0s and 1s, of which there may be `limit`.
    pub fn decode(mut self, bits: &str, limit: usize) -> Result<Vec<usize>, Error> {
        let (mut symbols, mut rest) = (Vec::new(), bits);
        while !rest.is_empty() {
            let position = bits.len() - rest.len() + 1;
            let (symbol, is_spelled) =
                self.read(&mut rest).ok_or(Error::CutCodeWord { position })?;
            if is_spelled && self.place_of(symbol).is_some() {
                return Err(Error::SpelledAgain { position });
            } else if symbols.len() == limit {
                return Err(Error::TooLong { limit });
            }
            self.encode(symbol);
            symbols.push(symbol);
        }
        Ok(symbols)
    }

    /// The next symbol, and whether it was spelled out.
    fn read(&self, bits: &mut &str) -> Option<(usize, bool)> {
        let mut place = 0;
        loop {
            match self.nodes[place].kind {
                Kind::Symbol(symbol) => return Some((symbol, false)),
                Kind::Inner(one) => {
                    let (bit, rest) = bits.split_at_checked(1)?;
                    (place, *bits) = (one + usize::from(bit == "0"), rest);
                }
                Kind::NotYetSent => {
                    let spelled = |s| Some((s, bits.strip_prefix(&spelling(s, self.alphabet))?));
                    let (symbol, rest) = (0..self.alphabet).find_map(spelled)?;
                    *bits = rest;
                    return Some((symbol, true));
                }
            }
        }
    }

    /// The path from the root to a place. Odd places get the 1.
    pub fn word(&self, place: usize) -> String {
        self.parents[place]
            .map_or(String::new(), |parent| format!("{}{}", self.word(parent), place % 2))
    }

    fn place_of(&self, symbol: usize) -> Option<usize> {
        self.nodes.iter().position(|node| node.kind == Kind::Symbol(symbol))
    }

    /// NYT becomes the parent of a new leaf, whose place is returned, and of a new NYT.
    fn sprout(&mut self, symbol: usize) -> usize {
        let leaf = self.nodes.len();
        self.nodes[leaf - 1].kind = Kind::Inner(leaf);
        self.nodes.extend([Node { weight: 0, kind: Kind::Symbol(symbol) }, NOT_YET_SENT]);
        self.parents.extend([Some(leaf - 1); 2]);
        leaf
    }

    fn update_fgk(&mut self, leaf: usize) -> Vec<[usize; 2]> {
        let (mut moves, mut next) = (Vec::new(), Some(leaf));
        while let Some(from) = next {
            let weight = self.nodes[from].weight;
            let first = self.ahead_of(from, |node| node.weight == weight);
            // NYT's sibling weighs as much as its own parent, and cannot take that one's place.
            let to = if Some(first) == self.parents[from] { from } else { first };
            self.swap(from, to);
            moves.push([from, to]);
            self.nodes[to].weight += 1;
            next = self.parents[to];
        }
        moves
    }

    fn update_vitter(&mut self, from: usize) -> Vec<[usize; 2]> {
        let weight = self.nodes[from].weight;
        let leaf = self.ahead_of(from, |node| node.is_leaf() && node.weight == weight);
        self.swap(from, leaf);
        let mut moves = vec![[from, leaf]];
        // NYT's sibling would slide past its own parent, so it waits until that one has gained.
        let waits = leaf == self.nodes.len() - 2;
        let mut next = if waits { self.parents[leaf] } else { Some(leaf) };
        while let Some(from) = next {
            let to = self.slide_and_increment(from);
            moves.push([from, to]);
            // The place that weighs more now is the leaf's new one, or the inner node's old one.
            next = self.parents[if self.nodes[to].is_leaf() { to } else { from }];
        }
        if waits {
            moves.push([leaf, self.slide_and_increment(leaf)]);
        }
        moves
    }

    /// A leaf passes the inner nodes of its weight, and an inner node the leaves of its next weight.
    fn slide_and_increment(&mut self, from: usize) -> usize {
        let (is_leaf, weight) = (self.nodes[from].is_leaf(), self.nodes[from].weight);
        let passed = weight + usize::from(!is_leaf);
        let to = self.ahead_of(from, |node| node.is_leaf() != is_leaf && node.weight == passed);
        (to..from).rev().for_each(|place| self.swap(place, place + 1));
        self.nodes[to].weight += 1;
        to
    }

    /// The first place of the run of such nodes that ends just before `place`, or else `place`.
    fn ahead_of(&self, place: usize, is_passed: impl Fn(&Node) -> bool) -> usize {
        place - self.nodes[..place].iter().rev().take_while(|node| is_passed(node)).count()
    }

    /// Each node takes its children along.
    fn swap(&mut self, a: usize, b: usize) {
        self.nodes.swap(a, b);
        for place in [a, b] {
            if let Kind::Inner(one) = self.nodes[place].kind {
                self.parents[one..=one + 1].fill(Some(place));
            }
        }
    }
}

/// With 2^e + r symbols, the first 2r take e + 1 bits and the others e. A lone one still takes one.
pub fn spelling(symbol: usize, alphabet: usize) -> String {
    let e = alphabet.ilog2() as usize;
    let r = alphabet - (1 << e);
    let (value, width) = if symbol < 2 * r { (symbol, e + 1) } else { (symbol - r, e) };
    format!("{value:0width$b}")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::samples::Rng;
    use crate::textbook::huffman::{Ties, Tree};

    /// The weight and the depth of each leaf.
    fn leaves(coder: &Coder) -> (Vec<usize>, Vec<usize>) {
        let leaves = coder.nodes.iter().enumerate().filter(|(_, node)| node.is_leaf());
        leaves.map(|(place, node)| (node.weight, coder.word(place).len())).unzip()
    }

    #[test]
    fn the_tree_is_always_a_huffman_tree_and_vitters_is_the_lowest() {
        let mut rng = Rng(1);
        for alphabet in 1..30 {
            let skewed = |_| rng.below(alphabet).min(rng.below(alphabet));
            let text: Vec<usize> = (0..150).map(skewed).collect();
            for method in [Method::Fgk, Method::Vitter] {
                let (mut coder, mut bits) = (Coder::new(method, alphabet), String::new());
                for &symbol in &text {
                    let step = coder.encode(symbol);
                    bits.extend([step.word, step.spelling]);
                    assert!(coder.nodes.is_sorted_by(|a, b| a.weight >= b.weight));
                    let (weights, depths) = leaves(&coder);
                    let best = Vec::from_iter(
                        Tree::new(&weights, Ties::Oldest).code_words().iter().map(String::len),
                    );
                    let cost = |depths: &[usize]| -> usize {
                        weights.iter().zip(depths).map(|(weight, depth)| weight * depth).sum()
                    };
                    assert_eq!(cost(&depths), cost(&best));
                    if method == Method::Vitter {
                        assert_eq!(depths.iter().max(), best.iter().max());
                        assert_eq!(depths.iter().sum::<usize>(), best.iter().sum::<usize>());
                    }
                }
                assert_eq!(Coder::new(method, alphabet).decode(&bits, 150).as_ref(), Ok(&text));
            }
        }
    }
}
