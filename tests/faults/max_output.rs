//! `--max-output` holds in every format.

use crate::common::folder::Folder;
use crate::common::{assert_exit, codecs, feed, filter, formats, lzc};
use crate::pack;

const PASSED: &str = "would pass the --max-output limit";

#[test]
fn the_limit_is_exact_in_every_format_and_codec() {
    let data = vec![0; 300_000];
    let formats = formats().into_iter().map(|name| format!("-F {name}"));
    let codecs = codecs().into_iter().map(|name| format!("--codec {name} --block-size 64k"));
    for flags in codecs.chain(formats) {
        let file = pack(&flags, &data);
        assert!(filter(&mut lzc(&format!("{flags} -d --max-output 300000")), &file) == data);
        for (mode, limit) in [("-d", 299_999), ("-d", 0), ("-t", 1000), ("-d --salvage", 70_000)] {
            let output = feed(&mut lzc(&format!("{flags} {mode} --max-output {limit}")), &file);
            assert_exit(&output, 1, PASSED);
            assert!(output.stdout.len() <= limit, "{flags}");
        }
    }
}

#[test]
fn the_limit_counts_joined_parts_together_and_leaves_no_file() {
    let folder = Folder::with("a.lzw", &[pack("", &[1; 600]), pack("-F gzip", &[2; 600])].concat());
    assert_exit(&folder.run("decompress --max-output 1k a.lzw"), 1, PASSED);
    assert_eq!(folder.names(), "a.lzw");
    assert_eq!(folder.ok("-dc --max-output 2 --range 599:2 a.lzw"), [1, 2]);
}

#[test]
fn the_limit_ends_an_endless_stream() {
    for format in formats() {
        let script = format!("lzc -1 -F {format} </dev/zero | lzc -t -F {format} --max-output 1M");
        assert_exit(&Folder::new().shell(&script), 1, PASSED);
    }
}
