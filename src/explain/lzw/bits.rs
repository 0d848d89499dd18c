//! The bits of the codes in one packing, and their number in all three.

use serde_json::json;

use super::Settings;
use crate::explain::report::Original;
use crate::explain::{Report, show};
use crate::textbook::lzw_bits::{Packed, Packing, pack};

pub fn describe(
    report: &mut Report,
    codes: &[usize],
    settings: &Settings,
    packing: Packing,
    original: Original,
) {
    let [fixed, growing, escaped] =
        [Packing::Fixed, Packing::Growing, Packing::Escape].map(|way| pack(codes, way, settings));
    let (chosen, how) = match packing {
        Packing::Fixed => (&fixed, "at the fixed width"),
        Packing::Growing => (&growing, "at the growing width"),
        Packing::Escape => (&escaped, "with escapes"),
    };
    let words: Vec<String> = chosen.iter().flat_map(Packed::words).collect();
    let before = escaped.iter().flat_map(|packed| vec![packed.code; packed.escapes]);
    let before: Vec<usize> = before.collect();
    let escapes = match before.len() {
        0 => "no escape is needed".into(),
        count => {
            format!("{}, before {}", show::plural(count, "escape"), show::joined(&before, ", "))
        }
    };
    report.fact("bits", words.join(" "));
    report.fact("fixed width", format!("{} bits ({} a code)", size(&fixed), widths(&fixed)));
    report.fact("growing width", format!("{} bits ({} a code)", size(&growing), widths(&growing)));
    report.fact("with escapes", format!("{} bits ({escapes})", size(&escaped)));
    report.size(original, size(chosen), how);
    report.record(json!({
        "fixed_bits": size(&fixed),
        "growing_bits": size(&growing),
        "escaped_bits": size(&escaped),
        "escapes_before": before,
        "bits": words.concat(),
    }));
}

fn size(codes: &[Packed]) -> usize {
    codes.iter().flat_map(Packed::words).map(|word| word.len()).sum()
}

fn widths(codes: &[Packed]) -> String {
    let widths = || codes.iter().map(|packed| packed.width);
    let (narrowest, widest) = (widths().min().unwrap_or(0), widths().max().unwrap_or(0));
    if narrowest < widest { format!("{narrowest} to {widest}") } else { widest.to_string() }
}
