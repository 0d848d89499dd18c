//! What the charts share: a canvas, colours and type.

use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::html::Svg;

pub type Canvas<'a> = DrawingArea<SVGBackend<'a>, Shift>;

/// Two of these stand side by side on the page.
pub const HALF_PAGE: (u32, u32) = (470, 290);
/// The room for the numbers and the name of an upright axis.
pub const AXIS_WIDTH: i32 = 58;
pub const INK: RGBColor = RGBColor(0x22, 0x22, 0x22);
pub const FAINT_INK: RGBColor = RGBColor(0x66, 0x66, 0x66);
pub const GRID: RGBColor = RGBColor(0xe2, 0xe2, 0xe2);
pub const FONT: (&str, u32) = ("sans-serif", 15);

/// The first few, which most reports use, can be told apart with any kind of colour blindness.
const COLORS: [u32; 18] = [
    0x3b8fd0, 0xe69f00, 0x1aa880, 0xcc79a7, 0xd55e00, 0x8067c8, 0x7ccbf0, 0x999933, 0xa0704a,
    0x999999, 0xe0457b, 0x7fc84a, 0x2a5aa8, 0xd9c522, 0x2d7a3e, 0xb13fc4, 0xf29e8e, 0x4d7d88,
];

pub fn draw(
    size: (u32, u32),
    paint: impl FnOnce(&Canvas) -> anyhow::Result<()>,
) -> anyhow::Result<Svg> {
    let mut svg = String::new();
    {
        let canvas = SVGBackend::with_string(&mut svg, size).into_drawing_area();
        paint(&canvas)?;
        canvas.present()?;
    }
    Ok(Svg(svg))
}

/// The colour of the method with this index, the same in every chart.
pub fn color(method: usize) -> RGBColor {
    let [_, red, green, blue] = COLORS[method % COLORS.len()].to_be_bytes();
    RGBColor(red, green, blue)
}

pub fn css_color(method: usize) -> String {
    let RGBColor(red, green, blue) = color(method);
    format!("#{red:02x}{green:02x}{blue:02x}")
}

/// Text that is centred on its point from top to bottom, and has its `side` there.
pub fn label(color: &RGBColor, side: HPos) -> TextStyle<'_> {
    TextStyle::from(FONT).color(color).pos(Pos::new(side, VPos::Center))
}

/// `0.5`, `20`, `1000`: a tick's value without the noise of floating point.
pub fn tick(value: &f64) -> String {
    format!("{value:.4}").trim_end_matches('0').trim_end_matches('.').into()
}
