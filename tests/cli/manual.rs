//! The examples in docs/usage.md work.

use crate::common::folder::Folder;
use crate::common::{assert_exit, feed, testdata};

#[test]
#[ignore = "needs GNU tar, gzip and GNU parallel"]
fn every_example_runs_on_its_own() {
    let sample = std::fs::read(testdata("sample.txt")).unwrap();
    let examples = Vec::from_iter(include_str!("../../docs/usage.md").split("```sh\n").skip(1));
    assert!(!examples.is_empty());
    for example in examples {
        let folder = Folder::with("testdata/sample.txt", &sample);
        let mut script = folder.script(example.split_once("```").unwrap().0);
        assert_exit(&feed(script.env("PARALLEL_HOME", folder.path("")), b""), 0, "");
    }
}
