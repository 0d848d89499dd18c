//! Streams from other projects' test suites, which lie beside this one with a table of their MD5s.

use std::fs;

use crate::common::{lzc, md5, shared, stderr};

#[test]
#[ignore = "needs ../shared/interop"]
fn every_stream_in_the_manifest_decodes_to_its_md5() {
    let manifest = fs::read_to_string(shared("interop/manifest.tsv")).unwrap();
    let rows: Vec<Vec<_>> = manifest.lines().skip(1).map(|row| row.split('\t').collect()).collect();
    assert!(!rows.is_empty());
    let mut failures = Vec::new();
    for row in rows {
        let [file, flags, size, digest, _source] = row[..] else { panic!("a bad row: {row:?}") };
        let flags = if flags == "-" { "" } else { flags };
        for threads in [1, 3] {
            let mut command = lzc(&format!("decompress -c -T{threads} {flags}"));
            let output = command.arg(shared("interop").join(file)).output().unwrap();
            let found = (output.stdout.len().to_string(), md5(&output.stdout));
            if !output.status.success() || found != (size.into(), digest.into()) {
                failures.push(format!("{file}: {}, {found:?} {}", output.status, stderr(&output)));
            }
        }
    }
    assert!(failures.is_empty(), "{failures:#?}");
}
