//! The same command lines in twin folders, under the real programs and under lzc, must leave the
//! same names, contents, modes, times, stdout and exit statuses.
//!
//! Each line of a `.cases` file starts from the folder that `fixture.sh` makes. Its steps are
//! separated by ` ; `. Compressed data counts as the same if its header and its data are.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::fs;
use std::io::Read;
use std::os::unix::fs::MetadataExt;
use std::path::Path;
use std::process::Command;
use std::time::{Duration, SystemTime};

use super::Links;
use crate::common::folder::Folder;
use crate::common::{assert_exit, feed, md5, stderr};

#[test]
#[ignore = "needs GNU gzip 1.12, ncompress and zip"]
fn lzc_does_what_gzip_does() {
    compare(include_str!("gzip.cases"));
}

#[test]
#[ignore = "needs pigz 2.6, gzip, ncompress and zip"]
fn lzc_does_what_pigz_does() {
    compare(include_str!("pigz.cases"));
}

#[test]
#[ignore = "needs ncompress 4.2.4.6, gzip and zip"]
fn lzc_does_what_compress_does() {
    compare(include_str!("compress.cases"));
}

fn compare(cases: &str) {
    let fixture = Folder::new();
    assert_exit(&fixture.shell(include_str!("fixture.sh")), 0, "");
    let (real, stand_ins) = (Links::to_real_programs(), Links::to_lzc());
    let mut differences = String::new();
    for case in cases.lines().filter(|line| !line.is_empty() && !line.starts_with('#')) {
        let [expected, found] = [&real, &stand_ins].map(|links| Outcome::of(case, &fixture, links));
        let lines = expected.differences(&found);
        if !lines.is_empty() {
            write!(differences, "\n{case}\n{lines}{}", found.messages).unwrap();
        }
    }
    assert!(differences.is_empty(), "{differences}");
}

/// Something that a case left behind.
#[derive(Default, PartialEq)]
struct Trace {
    facts: String,
    bytes: Vec<u8>,
}

struct Outcome {
    traces: BTreeMap<String, Trace>,
    messages: String,
}

impl Outcome {
    fn of(case: &str, fixture: &Folder, links: &Links) -> Self {
        let mut script = String::from("cp -a \"$FIXTURE\" work; cd work; set +e\n");
        for (number, step) in case.split(" ; ").enumerate() {
            writeln!(script, "{{ {step}\n}} >../stdout-{number}; echo $? >../status-{number}")
                .unwrap();
        }
        let folder = Folder::new();
        let mut command = links.script(&folder, &script);
        let output = feed(command.env("FIXTURE", fixture.path("")).env("TZ", "EAT-3"), b"");
        assert_exit(&output, 0, "");
        let entries = walkdir::WalkDir::new(folder.path("")).min_depth(1).into_iter().flatten();
        let traces = entries.map(|entry| {
            let name = entry.path().strip_prefix(folder.path("")).unwrap();
            (name.to_string_lossy().into_owned(), Trace::of(entry.path()))
        });
        Self { traces: traces.collect(), messages: stderr(&output) }
    }

    fn differences(&self, found: &Self) -> String {
        let unexpected = found.traces.keys().filter(|name| !self.traces.contains_key(*name));
        let mut lines = String::new();
        for name in self.traces.keys().chain(unexpected) {
            let pair = [self, found].map(|outcome| outcome.traces.get(name));
            if pair[0] != pair[1]
                && let [real, own] = pair.map(|trace| trace.map_or("none".into(), Trace::meaning))
                && real != own
            {
                writeln!(lines, "  {name}\n    real: {real}\n    lzc:  {own}").unwrap();
            }
        }
        lines
    }
}

impl Trace {
    fn of(path: &Path) -> Self {
        let it = path.symlink_metadata().unwrap();
        let from_now = SystemTime::now().duration_since(it.modified().unwrap());
        let is_new = from_now.is_ok_and(|age| age < Duration::from_secs(24 * 3600));
        let time =
            if is_new { "now".into() } else { format!("{}.{}", it.mtime(), it.mtime_nsec()) };
        let (mode, owner, links) = (it.mode(), (it.uid(), it.gid()), it.nlink());
        Self {
            facts: format!("{mode:o} {owner:?} {links} {time} {:?}", fs::read_link(path).ok()),
            bytes: if it.is_file() { fs::read(path).unwrap() } else { Vec::new() },
        }
    }

    fn meaning(&self) -> String {
        format!("{} {}", self.facts, meaning(&self.bytes))
    }
}

/// What some bytes say, however well they are compressed.
fn meaning(bytes: &[u8]) -> String {
    let mut data = Vec::new();
    let header = match bytes {
        [0x1f, 0x8b, ..] => {
            let mut member = flate2::bufread::GzDecoder::new(bytes);
            member.read_to_end(&mut data).ok().map(|_| {
                let name =
                    member.header().unwrap().filename().map(|it| it.escape_ascii().to_string());
                format!("{:02x?} {name:?}, before {}", &bytes[..10], meaning(member.into_inner()))
            })
        }
        [0x78, ..] => flate2::bufread::ZlibDecoder::new(bytes)
            .read_to_end(&mut data)
            .ok()
            .map(|_| "zlib".into()),
        [0x1f, 0x9d, flags, ..] => {
            data = feed(Command::new("compress").arg("-d"), bytes).stdout;
            Some(format!(".Z {flags:x}"))
        }
        _ => None,
    };
    match header {
        Some(header) => format!("({header}) holding {}", meaning(&data)),
        None if bytes.len() < 1000 => format!("\"{}\"", bytes.escape_ascii()),
        None => format!("{} bytes with MD5 {}", bytes.len(), md5(bytes)),
    }
}
