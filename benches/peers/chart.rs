//! Ratio against speed, as an SVG with one panel for each direction. Up and right is better.

use std::path::Path;

use anyhow::Result;
use plotters::coord::Shift;
use plotters::coord::ranged1d::{AsRangedCoord, ValueFormatter};
use plotters::element::DashedPathElement;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use crate::versus::Point;

const SIZE: (u32, u32) = (960, 1240);
const FONT: &str = "sans-serif";
/// The room that a label takes, in pixels. The viewer picks the font, so this errs on the wide side.
const LETTER: (i32, i32) = (8, 14);
const DOT_RADIUS: i32 = 4;

/// Whether it is lzc's, its name, and a colour from Okabe and Ito's palette or a grey.
const SERIES: [(bool, &str, RGBColor); 7] = [
    (false, "zstd", RGBColor(40, 40, 40)),
    (false, "libdeflate", RGBColor(125, 125, 125)),
    (false, "xz", RGBColor(135, 105, 70)),
    (true, "gzip", RGBColor(0, 158, 115)),
    (true, "arithmetic", RGBColor(204, 121, 167)),
    (true, "lz77", RGBColor(213, 94, 0)),
    (true, "lzw", RGBColor(0, 114, 178)),
];

type Pixel = (i32, i32);
type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;

/// One codec's levels, from the largest file to the smallest.
struct Line<'a> {
    is_ours: bool,
    colour: RGBColor,
    points: Vec<&'a Point>,
}

pub fn draw(path: &Path, points: &[Point]) -> Result<()> {
    let lines = SERIES.map(|series| Line::new(series, points));
    if lines.iter().all(|line| line.points.is_empty()) {
        return Ok(());
    }
    let mut svg = String::new();
    {
        let page = SVGBackend::with_string(&mut svg, SIZE).into_drawing_area();
        page.fill(&WHITE)?;
        let (top, bottom) = page.split_vertically(SIZE.1 / 2);
        let title = |verb| {
            format!("{verb} {} on one core: lzc (solid) and its peers (dashed)", points[0].input)
        };
        let (slowest, fastest) = extent(&lines, |point| point.speeds[0]);
        let span = slowest / 1.5..fastest * 2.0;
        let steps = (-2..6).flat_map(|power| [1.0, 2.0, 5.0].map(|step| step * 10f64.powi(power)));
        let ticks = steps.filter(|tick| span.contains(tick)).collect();
        let logarithmic = span.log_scale().with_key_points(ticks);
        panel(&page, &top, &title("Compressing"), logarithmic, &lines, 0)?;
        // Most decoders are within a factor of two, which only a linear axis keeps apart.
        let (_, fastest) = extent(&lines, |point| point.speeds[1]);
        panel(&page, &bottom, &title("Decompressing"), 0.0..fastest * 1.1, &lines, 1)?;
        page.present()?;
    }
    Ok(std::fs::write(path, svg)?)
}

impl<'a> Line<'a> {
    fn new((is_ours, codec, colour): (bool, &str, RGBColor), all: &'a [Point]) -> Self {
        let is_level = |flags: &str| flags.is_empty() || flags.trim().parse::<i8>().is_ok();
        let belongs = |point: &&Point| {
            point.is_ours == is_ours && point.name.strip_prefix(codec).is_some_and(is_level)
        };
        let mut points: Vec<_> = all.iter().filter(belongs).collect();
        points.sort_by(|a, b| a.ratio.total_cmp(&b.ratio));
        // A peer serves several rows, and a default is also a level.
        points.dedup_by(|a, b| a.ratio == b.ratio);
        Self { is_ours, colour, points }
    }

    /// The ends and the default are named in full, and the levels between them by number.
    fn label(&self, index: usize) -> &str {
        let (name, is_end) =
            (&self.points[index].name, index == 0 || index + 1 == self.points.len());
        name.split_once(" -").filter(|_| !is_end).map_or(name, |(_, level)| level)
    }

    fn draw(&self, page: &Area, dots: &[Pixel]) -> Result<()> {
        let (stroke, path) = (self.colour.stroke_width(2), dots.to_vec());
        match self.is_ours {
            true => page.draw(&PathElement::new(path, stroke))?,
            false => page.draw(&DashedPathElement::new(path, 5, 4, self.colour.stroke_width(1)))?,
        }
        let style = ShapeStyle { filled: self.is_ours, ..stroke };
        Ok(dots.iter().try_for_each(|&dot| page.draw(&Circle::new(dot, DOT_RADIUS, style)))?)
    }
}

/// The least and the greatest of a figure.
fn extent(lines: &[Line], figure: fn(&Point) -> f64) -> (f64, f64) {
    let figures = lines.iter().flat_map(|line| &line.points).map(|point| figure(point));
    figures.fold((f64::MAX, 0.0), |(low, high), x| (x.min(low), x.max(high)))
}

fn panel(
    page: &Area,
    area: &Area,
    title: &str,
    speeds: impl AsRangedCoord<Value = f64, CoordDescType: ValueFormatter<f64>>,
    lines: &[Line],
    way: usize,
) -> Result<()> {
    let (worst, best) = extent(lines, |point| point.ratio);
    let mut chart = ChartBuilder::on(area)
        .caption(title, (FONT, 22))
        .margin(16)
        .x_label_area_size(44)
        .y_label_area_size(52)
        .build_cartesian_2d(speeds, worst * 0.94..best * 1.03)?;
    chart
        .configure_mesh()
        .x_desc(["MB/s, on a logarithmic scale", "MB/s"][way])
        .y_desc("ratio")
        .x_label_formatter(&|speed| format!("{}", (speed * 100.0).round() / 100.0))
        .label_style((FONT, 16))
        .bold_line_style(RGBColor(228, 228, 228))
        .max_light_lines(0)
        .draw()?;

    let dot = |point: &&Point| chart.backend_coord(&(point.speeds[way], point.ratio));
    let dots: Vec<Vec<_>> =
        lines.iter().map(|line| line.points.iter().map(dot).collect()).collect();
    let (across, down) = chart.plotting_area().get_pixel_range();
    let frame = Patch { from: (across.start, down.start), to: (across.end, down.end) };
    let mut taken: Vec<_> = dots.iter().flat_map(|dots| covered(dots)).collect();
    lines.iter().zip(&dots).try_for_each(|(line, dots)| line.draw(page, dots))?;
    for (line, dots) in lines.iter().zip(&dots).rev() {
        for (index, &dot) in dots.iter().enumerate() {
            let text = line.label(index);
            let patch = place(dot, text.len() as i32, &frame, &taken);
            // A level's number is not worth a pointer across other lines.
            if text.len() > 2 || patch.distance(dot) <= 3 * DOT_RADIUS {
                write_label(page, text, line.colour, dot, &patch)?;
                taken.push(patch);
            }
        }
    }
    Ok(())
}

/// The patches that a line's dots and strokes cover.
fn covered(dots: &[Pixel]) -> impl Iterator<Item = Patch> {
    let strokes = dots.array_windows().flat_map(|&[(x, y), (to_x, to_y)]| {
        let steps = (to_x - x).abs().max((to_y - y).abs()) / DOT_RADIUS;
        (1..steps).map(move |step| (x + (to_x - x) * step / steps, y + (to_y - y) * step / steps))
    });
    let dots = dots.iter().map(|&dot| Patch::around(dot, [DOT_RADIUS; 2]));
    dots.chain(strokes.map(|pixel| Patch::around(pixel, [0; 2])))
}

fn write_label(page: &Area, text: &str, colour: RGBColor, dot: Pixel, patch: &Patch) -> Result<()> {
    let nearest = patch.nearest(dot);
    if patch.distance(dot) > 3 * DOT_RADIUS {
        page.draw(&PathElement::new([dot, nearest], colour.mix(0.4)))?;
    }
    // The text hugs the side that faces its dot, since its true width is not known.
    let (x, side) = match nearest.0 {
        x if x == patch.from.0 => (x, HPos::Left),
        x if x == patch.to.0 => (x, HPos::Right),
        _ => (patch.from.0.midpoint(patch.to.0), HPos::Center),
    };
    let font = (FONT, 17).into_font().color(&colour).pos(Pos::new(side, VPos::Center));
    Ok(page.draw_text(text, &font, (x, patch.from.1.midpoint(patch.to.1)))?)
}

/// The free place nearest to `dot` for a label of so many letters.
fn place(dot: Pixel, letters: i32, frame: &Patch, taken: &[Patch]) -> Patch {
    const DIRECTIONS: [Pixel; 8] =
        [(1, 0), (-1, 0), (0, -1), (0, 1), (1, -1), (1, 1), (-1, -1), (-1, 1)];
    let half = [letters * LETTER.0 / 2, LETTER.1 / 2];
    let beside = |gap: i32, (across, down): Pixel| {
        Patch::around((dot.0 + across * (half[0] + gap), dot.1 + down * (half[1] + gap)), half)
    };
    let gaps = (DOT_RADIUS + 3..200).step_by(6);
    gaps.flat_map(|gap| DIRECTIONS.map(|direction| beside(gap, direction)))
        .find(|patch| frame.holds(patch) && !taken.iter().any(|other| other.meets(patch)))
        .unwrap_or(beside(DOT_RADIUS, DIRECTIONS[0]))
}

/// A rectangle of pixels.
struct Patch {
    from: Pixel,
    to: Pixel,
}

impl Patch {
    fn around((x, y): Pixel, [across, down]: [i32; 2]) -> Self {
        Self { from: (x - across, y - down), to: (x + across, y + down) }
    }

    fn nearest(&self, (x, y): Pixel) -> Pixel {
        (x.clamp(self.from.0, self.to.0), y.clamp(self.from.1, self.to.1))
    }

    fn distance(&self, (x, y): Pixel) -> i32 {
        let (near_x, near_y) = self.nearest((x, y));
        (near_x - x).abs().max((near_y - y).abs())
    }

    fn holds(&self, other: &Self) -> bool {
        [other.from, other.to].iter().all(|&corner| self.nearest(corner) == corner)
    }

    fn meets(&self, other: &Self) -> bool {
        let corner = self.nearest(other.from);
        other.nearest(corner) == corner
    }
}
