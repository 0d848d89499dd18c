//! The promise that released files decode for ever, and that docs/format.md is enough to do it.

#[path = "../common/mod.rs"]
mod common;
mod plain;

use common::{codecs, filter, lzc, md5, samples, testdata};

const MAIN_CODECS: [&str; 3] = ["lzw", "huffman", "lz77"];

struct Golden {
    name: String,
    md5: String,
    flags: String,
    bytes: Vec<u8>,
}

impl Golden {
    fn all() -> Vec<Self> {
        let manifest = std::fs::read_to_string(testdata("golden/manifest.tsv")).unwrap();
        let row = |line: &str| {
            let [name, md5, flags] =
                Vec::from_iter(line.split('\t').map(String::from)).try_into().unwrap();
            Self { bytes: std::fs::read(testdata("golden").join(&name)).unwrap(), name, md5, flags }
        };
        manifest.lines().skip(1).map(row).collect()
    }

    fn value_of(&self, flag: &str) -> Option<&str> {
        self.flags.split(' ').skip_while(|&word| word != flag).nth(1)
    }
}

#[test]
fn every_released_file_decodes() {
    for golden in Golden::all() {
        let format = golden.value_of("--format").unwrap_or("lzc");
        let contents = filter(&mut lzc(&format!("decompress --format {format}")), &golden.bytes);
        assert_eq!(md5(&contents), golden.md5, "{}", golden.name);
    }
}

#[test]
fn every_codec_has_a_released_file_whose_block_is_not_stored() {
    let goldens = Golden::all();
    for codec in codecs() {
        // The first block's method, against the frame's codec id.
        let is_packed = |golden: &&Golden| golden.bytes[8] & 0x1f == golden.bytes[5];
        let mut files = goldens.iter().filter(|golden| golden.value_of("--codec") == Some(&codec));
        assert!(files.find(is_packed).is_some(), "{codec}");
    }
}

#[test]
fn the_plain_decoder_reads_the_released_files_of_the_main_codecs() {
    let mut goldens = Golden::all();
    goldens.retain(|golden| {
        golden.value_of("--codec").is_some_and(|codec| MAIN_CODECS.contains(&codec))
    });
    assert!(goldens.len() >= MAIN_CODECS.len());
    for golden in goldens {
        assert_eq!(md5(&plain::decode(&golden.bytes)), golden.md5, "{}", golden.name);
    }
}

#[test]
fn the_plain_decoder_reads_what_the_main_codecs_write_at_every_level() {
    let parts = [samples::mixed(1, 200_000), samples::random(2, 80_000), samples::text(3, 50_000)];
    let data = parts.concat();
    for codec in MAIN_CODECS.into_iter().chain(["lzw --plain"]) {
        let blocks = "--block-size 10k".to_string();
        for flags in (1..=9).map(|level| format!("-{level}")).chain([blocks]) {
            let file = filter(&mut lzc(&format!("compress --codec {codec} {flags}")), &data);
            assert!(plain::decode(&file) == data, "{codec} {flags}");
        }
    }
}

#[test]
fn plain_lzw_is_written_in_the_first_releases_bitstream() {
    let released = std::fs::read(testdata("golden/long.lzw")).unwrap();
    let contents = filter(&mut lzc("decompress"), &released);
    let (plain, usual) =
        (filter(&mut lzc("--plain"), &contents), filter(&mut lzc("-c"), &contents));
    assert_eq!((released[5], plain[5], usual[5]), (1, 1, 13));
    assert!(plain::decode(&plain) == contents && plain.len() <= released.len());
}

#[test]
#[ignore = "needs file"]
fn the_magic_entry_names_every_codec() {
    let mut file = std::process::Command::new("file");
    file.args(["-bm", concat!(env!("CARGO_MANIFEST_DIR"), "/docs/magic"), "-"]);
    for codec in codecs() {
        let said = filter(&mut file, &filter(&mut lzc(&format!("--codec {codec}")), b"text"));
        assert_eq!(String::from_utf8_lossy(&said), format!("lzc compressed data, codec {codec}\n"));
    }
}
