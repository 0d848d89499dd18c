//! Whole TIFF and GIF files. Whatever is recoded must pass the test, and keep its pixels and tags.

use std::io::Cursor;

use super::MAX_OUTPUT;
use crate::codec::Level;
use crate::image::{Compression, Error, Kind, Options};
use model::{Directory, SHAPES, Value, short};
use pixels::{PHOTO, PREDICTOR, Packing, Picture, packed};

#[path = "../../../interop/images/model.rs"]
mod model;
#[path = "../../../interop/images/pixels.rs"]
mod pixels;

pub fn check(input: &[u8]) {
    let Some((&choice, file)) = input.split_first() else { return };
    let (Some(kind), file) = (Kind::of(file), &file.to_vec()) else { return };
    if !kind.list(file).is_ok_and(|report| report.size <= MAX_OUTPUT as u64) {
        return;
    }
    let compressions =
        [Compression::Lzw, Compression::Lzw, Compression::Deflate, Compression::None];
    let level = Level::new(if choice % 4 == 1 { 8 } else { 1 });
    let options = &Options {
        compression: compressions[usize::from(choice % 4)],
        level,
        ..Options::default()
    };
    let (tested, mut output) = (kind.test(file, options), Cursor::new(Vec::new()));
    match kind.recode(file, &mut output, options) {
        Ok(_) => kind.verify(file, output.get_ref(), options).unwrap(),
        Err(Error::Immovable(_) | Error::OnlyLzw) => {}
        Err(error) => assert!(tested.is_err(), "it passes the test, but {error}"),
    }
}

pub fn tiff_seeds() -> Vec<Vec<u8>> {
    let small = Picture { width: 7, height: 5, step: 2, ..PHOTO };
    let floats = Picture { bits: 32, samples: 1, is_float: true, ..small };
    let kinds = [
        (small, Packing::None, 1),
        (Picture { is_planar: true, bits: 16, ..small }, Packing::Lzw, 2),
        (Picture { is_tiled: true, step: 16, bits: 1, ..small }, Packing::PackBits, 1),
        (floats, Packing::Deflate, 3),
        (small, Packing::OldLzw, 1),
    ];
    let note = Value::Raw(7, b"\x01\0\x06\0\x02\0\x09\0\0\0\x1a\0\0\0\0\0\0\0a camera\0".into());
    let exif = Value::Directories(vec![Directory::from([(37500, note)])]);
    let files = SHAPES.into_iter().flat_map(|shape| {
        kinds.map(|(picture, packing, predictor)| {
            let mut plain = picture.page(shape);
            plain.insert(PREDICTOR, short(predictor));
            let page = packed(plain, shape, packing);
            let mut rich = page.clone();
            rich.extend([251, 34665].map(|tag| (tag, exif.clone())));
            rich.insert(330, Value::Directories(vec![page.clone()]));
            [shape.write(std::slice::from_ref(&page)), shape.write(&[rich, page])]
        })
    });
    files.flatten().zip(0..).map(|(file, number)| [&[number / 2], &file[..]].concat()).collect()
}

pub fn gif_seeds() -> Vec<Vec<u8>> {
    let dot = b"GIF87a\x01\0\x01\0\x80\0\0abcdef,\0\0\0\0\x01\0\x01\0\0\x02\x02\x44\x01\0;";
    let files: [&[u8]; 2] = [include_bytes!("../../../../testdata/images/waves.gif"), dot];
    files.into_iter().flat_map(|file| [0, 1].map(|choice| [&[choice], file].concat())).collect()
}
