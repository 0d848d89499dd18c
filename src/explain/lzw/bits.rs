//! The bits of the codes in one packing, and their number in all three.

use serde_json::json;

use crate::explain::report::Original;
use crate::explain::{Report, show};
use crate::textbook::lzw_bits::{Layout, Packed, Packing, Sent};

pub fn describe(report: &mut Report, sent: &[Sent], layout: &Layout<usize>, original: Original) {
    let [fixed, growing, escaped] = [Packing::Fixed, Packing::Growing, Packing::Escape]
        .map(|packing| Layout { packing, ..*layout }.pack(sent));
    let (chosen, how) = match layout.packing {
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
    let runs = if layout.has_runs { ", and the runs" } else { "" };
    for (label, codes) in [("fixed width", &fixed), ("growing width", &growing)] {
        report.fact(label, format!("{} bits ({} a code{runs})", size(codes), widths(codes)));
    }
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

pub fn size(codes: &[Packed]) -> usize {
    codes.iter().flat_map(Packed::words).map(|word| word.len()).sum()
}

fn widths(codes: &[Packed]) -> String {
    let widths = || codes.iter().map(|packed| packed.width);
    let (narrowest, widest) = (widths().min().unwrap_or(0), widths().max().unwrap_or(0));
    if narrowest < widest { format!("{narrowest} to {widest}") } else { widest.to_string() }
}
