//! The HTML report.

use crate::Folder;
use crate::common::{assert_exit, md5, samples};

#[test]
fn the_report_is_one_page_with_tables_and_charts_that_fetches_nothing() {
    let data = samples::text(1, 50_000);
    let folder = Folder::holding(&[("a.txt", &data), ("b.bin", &samples::random(1, 99_999))]);
    assert_eq!(folder.json("stats a.txt b.bin --report page.html").len(), 6);
    let page = String::from_utf8(folder.read("page.html")).unwrap();
    // Two of speed, one of bits per byte, and one of length for each file.
    assert_eq!(page.matches("<svg").count(), 5);
    let h0 = format!("{:.5}", crate::number(&folder.json("entropy a.txt")[0], "h0"));
    for wanted in [&md5(&data), &h0, "*.txt", "Pays from", "</html>"] {
        assert!(page.contains(wanted), "no {wanted}");
    }
    let page = page.replace("xmlns=\"http://www.w3.org/2000/svg\"", "");
    for unwanted in ["<script", "http", "src=", "href=", "url(", "@import", "NaN", "-0.0%"] {
        assert!(!page.contains(unwanted), "{unwanted}");
    }
}

#[cfg(unix)]
#[test]
fn a_name_that_looks_like_markup_stays_text() {
    let folder = Folder::holding(&[("<b>x</b>", &samples::text(1, 99)), ("y.<b>&amp;", b"y")]);
    let page = folder.text("stats . --report -");
    assert!(!page.contains("<b>") && !page.contains("</b>"));
    assert!(page.contains("*.&lt;b&gt;&amp;amp;"));
    let mut charts = page.split("<svg").skip(1).map(|rest| rest.split("</svg>").next().unwrap());
    assert!(charts.any(|chart| chart.contains("&lt;b&gt;x&lt;/b&gt;")));
}

#[test]
fn many_files_are_all_there_but_folded_away() {
    let folder = Folder::new();
    (0..45).for_each(|n| folder.write(format!("file-{n:02}"), &samples::text(n, 40 + n as usize)));
    let page = folder.text("stats . --report - --codec huffman");
    let in_view: String =
        page.split("<details").map(|part| part.rsplit("</details>").next().unwrap()).collect();
    assert!(in_view.contains("file-44") && !in_view.contains("file-00"));
    // Once among the bars, once in the table of files and once in that of entropies.
    assert_eq!(page.matches("file-00").count(), 3);
}

#[test]
fn a_report_overwrites_only_when_forced_and_never_its_input() {
    let folder = Folder::holding(&[("a", b"data"), ("page.html", b"old")]);
    assert_exit(&folder.run("stats a --report page.html"), 1, "-f overwrites it");
    assert_exit(&folder.run("stats a --report ./a -f"), 1, "the same file");
    assert_exit(&folder.run("stats gone --report page.html -f"), 1, "no file was measured");
    assert_exit(&folder.run("stats a --report gone/page.html"), 1, "cannot create");
    assert_exit(&folder.run("stats a --report - --json"), 1, "cannot share stdout");
    assert_eq!(folder.read("a"), b"data");
    assert_eq!(folder.read("page.html"), b"old");

    assert_eq!(folder.json("stats . --codec lzw --report page.html -f").len(), 1);
    assert!(folder.read("page.html").starts_with(b"<!DOCTYPE html>"));
    assert_eq!(folder.names(), "a page.html");
}
