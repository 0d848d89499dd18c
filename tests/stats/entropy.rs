//! `lzc entropy`, against figures worked by hand, the definition, and a published table.

use std::collections::HashMap;
use std::fs;
use std::process::Command;

use serde_json::Value;

use crate::common::{filter, lzc, samples, shared};
use crate::{Folder, assert_near, number, rows};

fn entropy(data: &[u8]) -> Value {
    rows(&filter(&mut lzc("entropy --json"), data)).remove(0)
}

#[test]
fn small_cases_come_out_as_worked_by_hand() {
    // Probabilities 1/2, 1/4, 1/4. LZW sends a, b, a, c in 8 + 9 + 9 + 9 bits.
    let row = entropy(b"abac");
    let expected = [("h0", 1.5), ("h1", 2.0 / 3.0), ("h2", 0.0), ("huffman_rate", 1.5)];
    for (key, value) in
        expected.into_iter().chain([("huffman_efficiency", 1.0), ("lzw_rate", 8.75)])
    {
        assert_near(&row, key, value, 1e-12);
    }
    // A lone symbol carries nothing, but its code word still takes a bit.
    let row = entropy(b"a");
    for (key, value) in [("h0", 0.0), ("h2", 0.0), ("huffman_rate", 1.0), ("lzw_rate", 8.0)] {
        assert_near(&row, key, value, 0.0);
    }
    let row = entropy(b"");
    for key in ["h0", "h1", "h2", "huffman_rate", "huffman_efficiency", "lzw_rate"] {
        assert_near(&row, key, 0.0, 0.0);
    }
}

/// H(context, byte) - H(context).
fn by_the_chain_rule(data: &[u8], order: usize) -> f64 {
    let joint = |length: usize| {
        let mut counts = HashMap::<&[u8], f64>::new();
        data.windows(order + 1)
            .for_each(|window| *counts.entry(&window[..length]).or_default() += 1.0);
        let shares = counts.into_values().map(|count| count / (data.len() - order) as f64);
        shares.map(|share| -share * share.log2()).sum::<f64>()
    };
    joint(order + 1) - joint(order)
}

#[test]
fn entropies_follow_the_definition_whether_counted_in_a_list_or_a_table() {
    for size in [7, 2000, 70_000, 600_000] {
        let data = samples::mixed(size as u64, size);
        let row = entropy(&data);
        for (order, key) in ["h0", "h1", "h2"].into_iter().enumerate() {
            assert_near(&row, key, by_the_chain_rule(&data, order), 1e-8);
        }
    }
}

#[test]
fn only_a_file_too_short_for_an_order_is_said_to_be() {
    let (short, long) = (samples::random(1, 5000), samples::two_letters(1, 5000));
    let folder = Folder::holding(&[("a", &short), ("b", &long)]);
    assert!(folder.text("entropy a").contains("too short"));
    assert!(!folder.text("entropy b").contains("too short"));
    assert_eq!(folder.text("entropy a").lines().nth(1).unwrap().matches('~').count(), 2);
    // Four pairs and eight triples: 60 bytes are enough for the first only.
    for (length, marks) in [(20, [true, true]), (60, [false, true]), (5000, [false, false])] {
        let row = entropy(&long[..length]);
        assert_eq!([&row["too_short_for_h1"], &row["too_short_for_h2"]], marks);
    }
}

#[test]
fn past_its_limit_lzw_is_left_out_with_a_note() {
    let data = vec![b'a'; (12 << 20) + 1];
    assert!(entropy(&data[1..])["lzw_rate"].is_number());
    let row = entropy(&data);
    assert!(row["lzw_rate"].is_null() && number(&row, "huffman_rate") == 1.0);
    assert!(Folder::holding(&[("a", &data)]).text("entropy a").contains("left out past 12 MiB"));
}

#[test]
#[ignore = "needs ../shared and tar"]
fn the_published_canterbury_table_is_reproduced() {
    let folder = Folder::new();
    let archive = shared("corpus/canterbury.tar.xz");
    filter(Command::new("tar").arg("-xf").arg(archive).current_dir(folder.path(".")), b"");
    let table = fs::read_to_string(shared("corpus/canterbury-table.tsv")).unwrap();
    let lines: Vec<Vec<&str>> = table.lines().map(|line| line.split('\t').collect()).collect();
    assert_eq!(lines.len(), 1 + 13);
    for line in &lines[1..] {
        let row = &folder.json(&format!("entropy {}", line[0]))[0];
        for (&key, published) in lines[0].iter().zip(line).skip(1) {
            // The published conditional entropies count the first bytes differently.
            let tolerance = if matches!(key, "h1" | "h2") { 0.003 } else { 0.000_005 };
            assert_near(row, key, published.parse().unwrap(), tolerance);
        }
    }
}
