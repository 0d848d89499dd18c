//! Both directions against libtiff, gifsicle, ImageMagick and GDAL.

use std::fs::File;

use super::model::{PLAIN, Value, long};
use super::pixels::{PHOTO, Picture, STRIPS, chunks};
use crate::common::folder::Folder;
use crate::common::{assert_exit, samples};

const HELPERS: &str = r#"
    picture() { convert -size 181x117 -seed 1 plasma: -blur 0x2 "$@"; }
    size() { stat -c %s "$1"; }
    pixels() { convert "$1" -coalesce -depth 16 rgba:- | cksum; }
    same() { local a; a=$("$1" "$2"); test "$a" = "$("$1" "$3")"; }
    set -x
"#;

#[track_caller]
fn assert_passes(script: &str) {
    assert_exit(&Folder::new().shell(&format!("{HELPERS}{script}")), 0, "");
}

#[test]
#[ignore = "needs libtiff's tools and ImageMagick"]
fn libtiff_and_we_read_each_other() {
    assert_passes(
        r#"
        data() { tiffinfo -d "$1" 2>&1 | LC_ALL=C grep -iE '^ [0-9a-f]{2}( |$)|error|warning' | cksum; }
        picture -depth 8 8.tif; picture -depth 16 16.tif; picture -depth 32 -colorspace gray 32.tif
        picture -monochrome -depth 1 1.tif
        picture -depth 32 -define quantum:format=floating-point -compress zip float.tif
        check() {
            tiffcp $2 "$1.tif" a.tif
            expected=$(data a.tif)
            for ours in lzw "lzw -9" deflate none; do
                lzc recode -f --compression $ours a.tif -o b.tif
                test "$(data b.tif)" = "$expected"
            done
        }
        for depth in 8 16 32; do
            for theirs in "-c none" "-B -t -c lzw:2" "-8 -c zip:2" "-f lsb2msb -c lzw" "-8 -B -c packbits"; do
                check $depth "$theirs"
            done
        done
        check 8 "-p separate -c lzw:2"; check 1 "-f lsb2msb -c none"; check 1 "-c g4"; check 8 "-r 16 -c jpeg"
        check float "-c lzw:3"; check float "-t -c zip:3"
        tiffcp -B -c none float.tif a.tif; lzc recode -f --predictor float a.tif -o b.tif; same data a.tif b.tif
        "#,
    );
}

#[test]
#[ignore = "needs libtiff's tools and ImageMagick"]
fn imagemagick_and_we_read_each_other_and_we_are_no_larger_than_tiffcp() {
    assert_passes(
        r#"
        for kind in "-depth 8" "-depth 16" "-colors 200" "-alpha set -depth 8" "-colorspace cmyk -depth 8"; do
            for compression in none lzw zip rle; do
                picture $kind \( +clone -flip \) -compress $compression a.tif
                lzc recode -f a.tif -o b.tif
                same pixels a.tif b.tif
            done
            tiffcp -c lzw:2 a.tif theirs.tif
            test "$(size b.tif)" -le "$(size theirs.tif)"
        done
        "#,
    );
}

#[test]
#[ignore = "needs libtiff's tools"]
fn our_strips_are_the_same_as_libtiffs() {
    let mut page =
        Picture { width: 1000, height: 3000, samples: 1, step: 430, ..PHOTO }.page(PLAIN);
    for (seed, strip) in (0..).zip(&mut chunks(&mut page)[1..]) {
        *strip = samples::mixed(seed, strip.len());
    }
    let folder = Folder::with("a.tif", &PLAIN.write(&[page]));
    assert_exit(
        &folder.shell("tiffcp -c lzw a.tif b.tif; lzc recode --predictor none a.tif -o c.tif"),
        0,
        "",
    );
    let [theirs, ours] =
        ["b.tif", "c.tif"].map(|name| chunks(&mut PLAIN.read(&folder.read(name))[0]).clone());
    assert!(ours == theirs);
}

#[test]
#[ignore = "needs gifsicle and ImageMagick"]
fn gifsicle_and_we_read_each_other() {
    assert_passes(
        r#"
        picture \( +clone -flip \) \( +clone -colors 5 \) -set delay 7 -set comment hello magick.gif
        gifsicle -O3 magick.gif -o optimised.gif; gifsicle -i --careful magick.gif -o interlaced.gif
        for name in magick optimised interlaced; do
            for level in 1 9; do
                lzc recode -f -$level $name.gif -o b.gif
                gifdiff $name.gif b.gif
                same pixels $name.gif b.gif
                test "$(size b.gif)" -le "$(size $name.gif)"
            done
            test "$(size b.gif)" -lt "$(size $name.gif)"
        done
        "#,
    );
}

#[test]
#[ignore = "needs GDAL and ImageMagick"]
fn a_geotiff_keeps_its_place_on_the_map() {
    assert_passes(
        r#"
        facts() { gdalinfo -checksum "$1" 2>&1 | grep -vE '^Files:|COMPRESSION=|PREDICTOR='; }
        picture -depth 8 plain.tif
        place="-a_srs EPSG:32633 -a_ullr 500000 4601170 501810 4600000 -a_nodata 0"
        gdal_translate -q $place -ot Float32 -co COMPRESS=DEFLATE -co PREDICTOR=3 plain.tif float.tif
        gdal_translate -q $place -co TILED=YES -co BIGTIFF=YES -co INTERLEAVE=BAND plain.tif tiled.tif
        gdaladdo -q tiled.tif 2 4
        gdal_translate -q $place -of COG -co BLOCKSIZE=128 -co COMPRESS=DEFLATE plain.tif cloud.tif
        for name in float tiled cloud; do
            lzc recode -f --verify $name.tif -o b.tif
            same facts $name.tif b.tif
        done
        facts b.tif >facts
        grep 'Origin = (500000.0*,4601170.0*)' facts; grep LAYOUT=COG facts
        /usr/bin/python3 -m osgeo_utils.samples.validate_cloud_optimized_geotiff --full-check=yes b.tif
        "#,
    );
}

#[test]
#[ignore = "needs GNU time, libtiff's tools and 5 GB of disk"]
fn a_huge_strip_takes_little_memory_and_may_need_bigtiff() {
    const SIDE: usize = 47_000;
    let mut page = Picture { samples: 1, ..PHOTO }.page(PLAIN);
    page.extend([256, 257, 278].map(|tag| (tag, long(SIDE))));
    page.extend([(STRIPS, Value::Longs(vec![4096])), (279, long(SIDE * SIDE))]);
    let folder = Folder::with("raw.tif", &PLAIN.write(&[page]));
    let raw = File::options().write(true).open(folder.path("raw.tif")).unwrap();
    raw.set_len((4096 + SIDE * SIDE) as u64).unwrap();
    let recode = |flags| {
        folder.shell(&format!(
            "command time -f %M -o peak lzc recode -T2 {flags}; (($(<peak) < 2 * 65536))"
        ))
    };
    assert_exit(&recode("raw.tif -o lzw.tif"), 0, "");
    let page = PLAIN.read(&folder.read("lzw.tif")).remove(0);
    folder.write("twice.tif", &PLAIN.write(&[page.clone(), page]));
    assert_exit(&recode("--compression none twice.tif -o big.tif"), 0, "it is now a BigTIFF");
    assert_exit(&folder.shell("tiffdump big.tif | grep BigTIFF; lzc test big.tif"), 0, "");
}
