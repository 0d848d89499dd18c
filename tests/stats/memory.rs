//! Memory must not grow with the input. Each command is run under a limit on its data segment.

use std::fs::File;
use std::io::Write;

use serde_json::Value;

use crate::common::{filter, samples};
use crate::{Folder, number, rows};

fn json_within(mebibytes: u32, folder: &Folder, arguments: &str) -> Vec<Value> {
    let script = format!("ulimit -d {}; lzc {arguments} --json -T2", mebibytes << 10);
    rows(&filter(&mut folder.script(&script), b""))
}

#[test]
#[ignore = "long: it writes and measures 1 GiB"]
fn a_gigabyte_is_measured_in_bounded_memory() {
    let folder = Folder::new();
    let (mut file, piece) = (File::create(folder.path("a")).unwrap(), samples::mixed(1, 16 << 20));
    (0..64).for_each(|_| file.write_all(&piece).unwrap());
    for command in ["stats a --codec lzw,huffman -1", "entropy a"] {
        let rows = json_within(200, &folder, command);
        assert_eq!(number(&rows[0], "size"), f64::from(1 << 30));
    }
}

#[test]
#[ignore = "long: it writes and measures 10,000 files"]
fn ten_thousand_small_files_pay_for_no_large_table() {
    let folder = Folder::new();
    (0..10_000).for_each(|n| folder.write(n.to_string(), &samples::text(n, 5000)));
    assert_eq!(json_within(48, &folder, "stats .").len(), 30_000);
    assert_eq!(json_within(48, &folder, "entropy .").len(), 10_000);
}
