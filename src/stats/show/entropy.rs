//! The table of `lzc entropy`.

use unicode_width::UnicodeWidthStr;

use super::number::{binary_size, grouped, percent};
use super::shorten;
use crate::files::Origin;
use crate::stats::entropy::{Entropy, MAX_LZW_INPUT};
use crate::text::table::Align::{self, Left, Right};
use crate::text::table::{Table, wrap};

pub(in crate::stats) const COLUMNS: [(&str, Align); 8] = [
    ("file", Left),
    ("size", Right),
    ("H0", Right),
    ("H1", Right),
    ("H2", Right),
    ("Huffman", Right),
    ("H/L", Right),
    ("LZW", Right),
];
/// As published tables have them.
pub(in crate::stats) const DECIMALS: usize = 5;
/// Where the names need the room.
const FEWER_DECIMALS: usize = 3;
const SHORTEST_NAME: usize = 8;

pub fn table(files: &[(&Origin, Entropy)], width: usize) -> String {
    let render = |decimals, name_width| {
        let mut table = Table::new(COLUMNS);
        for (origin, entropy) in files {
            let mut cells = cells(origin, entropy, decimals);
            cells[0] = shorten(&cells[0], name_width);
            table.row(cells);
        }
        table.render(usize::MAX)
    };
    let widest = |text: &str| text.lines().map(str::width).max().unwrap_or(0);
    let mut text = render(DECIMALS, usize::MAX);
    if widest(&text) > width {
        let spare = width.saturating_sub(widest(&render(FEWER_DECIMALS, SHORTEST_NAME)));
        text = render(FEWER_DECIMALS, SHORTEST_NAME + spare);
    }
    text.push('\n');
    for note in notes(files) {
        wrap(&note, width).into_iter().for_each(|line| text.extend([line, "\n"]));
    }
    text
}

pub(in crate::stats) fn cells(origin: &Origin, entropy: &Entropy, decimals: usize) -> [String; 8] {
    let rate = |rate: f64| format!("{rate:.decimals$}");
    let doubt = |order: usize| if entropy.too_short[order] { "~" } else { "" };
    let [h0, h1, h2] =
        [0, 1, 2].map(|order| doubt(order).to_owned() + &rate(entropy.by_order[order]));
    let efficiency = percent(entropy.huffman_efficiency());
    [
        origin.name(),
        grouped(entropy.size),
        h0,
        h1,
        h2,
        rate(entropy.huffman_rate),
        if entropy.size == 0 { "-".into() } else { efficiency },
        entropy.lzw_rate.map_or("-".into(), rate),
    ]
}

/// What the columns mean, and the marks that these files need.
pub(in crate::stats) fn notes(files: &[(&Origin, Entropy)]) -> Vec<String> {
    let mut notes = vec![
        "In bits per byte. H0, H1, H2: the entropy given 0, 1, 2 previous bytes.".to_owned(),
        "Huffman, LZW: the textbook codes' rates. H/L: Huffman's efficiency.".to_owned(),
    ];
    let is_marked = |order: usize| files.iter().any(|(_, entropy)| entropy.too_short[order]);
    if is_marked(2) {
        let orders = if is_marked(1) { "H1 or H2" } else { "H2" };
        notes.push(format!(
            "~ The file is too short for {orders} to mean much: the figure is too low."
        ));
    }
    if files.iter().any(|(_, entropy)| entropy.lzw_rate.is_none()) {
        let limit = binary_size(MAX_LZW_INPUT);
        notes.push(format!(
            "- LZW is left out past {limit}, as its dictionary never stops growing."
        ));
    }
    notes
}
