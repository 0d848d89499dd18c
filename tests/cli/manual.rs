//! The shell examples in the manual work.

use crate::common::folder::Folder;
use crate::common::{assert_exit, feed, testdata};

#[test]
#[ignore = "needs GNU tar, gzip and GNU parallel"]
fn every_example_runs_on_its_own() {
    let sample = std::fs::read(testdata("sample.txt")).unwrap();
    let pages = [
        include_str!("../../docs/usage.md"),
        include_str!("../../docs/formats.md"),
        include_str!("../../docs/images.md"),
        include_str!("../../docs/measuring.md"),
        include_str!("../../docs/standing-in.md"),
    ];
    let examples = Vec::from_iter(pages.iter().flat_map(|page| page.split("```sh\n").skip(1)));
    assert!(examples.len() >= pages.len());
    for example in examples {
        let folder = Folder::with("testdata/sample.txt", &sample);
        for image in ["images/waves.tif", "images/waves.gif"] {
            folder.write(format!("testdata/{image}"), &std::fs::read(testdata(image)).unwrap());
        }
        let mut script = folder.script(example.split_once("```").unwrap().0);
        assert_exit(&feed(script.env("PARALLEL_HOME", folder.path("")), b""), 0, "");
    }
}
