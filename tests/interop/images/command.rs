//! Where the result goes, and what the other commands say of whole images.

use super::gif::animation;
use super::model::PLAIN;
use super::pixels::{PHOTO, Packing, packed};
use super::recoded;
use crate::common::folder::Folder;
use crate::common::{assert_exit, feed, lzc, samples, stderr};

fn pictures() -> Folder {
    let deflated = packed(PHOTO.page(PLAIN), PLAIN, Packing::Deflate);
    let folder = Folder::with("in/a.TIF", &PLAIN.write(&[PHOTO.page(PLAIN), deflated]));
    folder.write("in/deep/b.gif", &animation(&[samples::text(1, 4000)]));
    folder.write("in/notes.txt", b"no image");
    folder
}

#[test]
fn the_result_goes_where_it_is_told_and_nowhere_else() {
    let folder = pictures();
    assert_exit(&folder.run("recode in/a.TIF"), 1, "-o FILE, --output-dir DIR or --in-place");
    assert_exit(&folder.run("recode in/a.TIF -fo in/a.TIF"), 1, "the same file");
    assert_exit(&folder.run("recode in/a.TIF -o in/notes.txt"), 1, "already exists");
    assert_exit(&folder.run("recode -rc in"), 1, "cannot be joined");
    assert_exit(&folder.run("recode --in-place"), 1, "stdin");
    folder.ok("recode -r in --output-dir out");
    assert_eq!(
        folder.names(),
        "in/a.TIF in/deep/b.gif in/notes.txt out/in/a.TIF out/in/deep/b.gif"
    );
    assert!(folder.read("out/in/a.TIF") == recoded("", &folder.read("in/a.TIF")));
}

#[test]
fn in_place_replaces_each_image_and_keeps_its_time() {
    let folder = pictures();
    let names = ["in/a.TIF", "in/deep/b.gif"];
    let time = |name| folder.path(name).metadata().unwrap().modified().unwrap();
    let expected = names.map(|name| (recoded("", &folder.read(name)), time(name)));
    folder.ok("recode -rf --in-place in");
    assert!(names.map(|name| (folder.read(name), time(name))) == expected);
    assert_eq!(folder.names(), "in/a.TIF in/deep/b.gif in/notes.txt");
}

#[test]
#[cfg(unix)]
fn in_place_through_a_link_replaces_the_file_behind_it() {
    let folder = pictures();
    let expected = recoded("", &folder.read("in/a.TIF"));
    std::os::unix::fs::symlink("in/a.TIF", folder.path("link.tif")).unwrap();
    folder.ok("recode --in-place link.tif");
    assert!(folder.path("link.tif").is_symlink() && folder.read("in/a.TIF") == expected);
}

#[test]
fn options_that_do_not_apply_are_refused() {
    let folder = pictures();
    assert_exit(
        &folder.run("recode -c --compression deflate in/deep/b.gif"),
        1,
        "GIF has only LZW",
    );
    assert_exit(
        &folder.run("recode -c --compression none --predictor float in/a.TIF"),
        1,
        "not apply",
    );
    assert_exit(&folder.run("recode -c in/notes.txt"), 1, "not a TIFF or GIF");
    assert_exit(&folder.run("test --md5 in/a.TIF"), 1, "does not apply");
    assert_exit(&folder.run("test --max-output 1k in/a.TIF"), 1, "--max-output");
}

#[test]
fn list_and_test_take_whole_images() {
    let folder = pictures();
    let rows: serde_json::Value = serde_json::from_slice(&folder.ok("list -r --json in")).unwrap();
    let found =
        |row: usize| ["format", "codec", "size"].map(|key| rows[row][key].to_string()).join(" ");
    assert_eq!([found(0), found(1)], [r#""tiff" "none+deflate" 18900"#, r#""gif" "lzw" 4000"#]);
    assert_eq!(rows[0]["compressed_size"], folder.read("in/a.TIF").len());
    assert_exit(&folder.run("test -rv in"), 0, "b.gif: OK, 4000 bytes");
}

#[test]
fn the_other_commands_point_to_the_right_tool() {
    let folder = pictures();
    for command in ["decompress in/a.TIF", "decompress -c in/deep/b.gif", "-dcF tiff in/a.TIF"] {
        assert_exit(&folder.run(command), 1, "lzc recode");
    }
    for command in ["decompress", "test", "recode"] {
        assert_exit(&feed(&mut lzc(command), b"%PDF-1.4\n"), 1, "qpdf");
    }
    assert_exit(&folder.run("compress -F tiff in/a.TIF"), 0, "lzc recode");
    assert!(folder.ok("-dcF tiff in/a.TIF.tiff-lzw") == folder.read("in/a.TIF"));
    assert_exit(&folder.run("compress -F gif in/notes.txt -o notes.gif"), 0, "lzc recode");
    assert_eq!(stderr(&folder.run("compress -F tiff in/notes.txt")), "");
}
