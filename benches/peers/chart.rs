//! Ratio against speed, as an SVG with one panel for each direction. Up and right is better.

use std::path::Path;

use anyhow::Result;
use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use crate::race::{Outcome, Trip};

const SIZE: (u32, u32) = (960, 1160);
const OURS: RGBColor = RGBColor(0, 90, 181);
const THEIRS: RGBColor = RGBColor(176, 64, 0);
const FONT: &str = "sans-serif";
/// The room that a label takes, in pixels. The viewer picks the font, so this errs on the wide side.
const LETTER: (i32, i32) = (7, 14);
const DOT_RADIUS: i32 = 4;

type Pixel = (i32, i32);
type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;

struct Point {
    label: String,
    speed: f64,
    ratio: f64,
    is_ours: bool,
}

pub fn draw(path: &Path, outcomes: &[Outcome]) -> Result<()> {
    let mut svg = String::new();
    {
        let page = SVGBackend::with_string(&mut svg, SIZE).into_drawing_area();
        page.fill(&WHITE)?;
        for (way, area) in page.split_evenly((2, 1)).iter().enumerate() {
            panel(&page, area, ["Compression", "Decompression"][way], &points(outcomes, way))?;
        }
        page.present()?;
    }
    Ok(std::fs::write(path, svg)?)
}

fn points(outcomes: &[Outcome], way: usize) -> Vec<Point> {
    let point = |label, trip: &Trip, is_ours| {
        let (speed, ratio) = (trip.speeds()[way], trip.ratio());
        Point { label, speed, ratio, is_ours }
    };
    let mut points = Vec::new();
    for (index, Outcome { row, one_core, peer, .. }) in outcomes.iter().enumerate() {
        points.push(point(row.label(), one_core, true));
        let is_new = outcomes[..index].iter().all(|earlier| earlier.row.peer != row.peer);
        if let Some(trip) = peer.as_ref().filter(|_| is_new) {
            let label = match (row.peer.name, row.peer.reader_name) {
                (name, reader) if way == 0 || name == reader => name.into(),
                (name, reader) => format!("{reader} ({name})"),
            };
            points.push(point(label, trip, false));
        }
    }
    points
}

fn panel(page: &Area, area: &Area, title: &str, points: &[Point]) -> Result<()> {
    let speeds = points.iter().map(|point| point.speed);
    let (slowest, fastest) = (speeds.clone().fold(f64::MAX, f64::min), speeds.fold(0.0, f64::max));
    let best = points.iter().map(|point| point.ratio).fold(1.0, f64::max);
    let span = slowest / 1.6..fastest * 2.2;
    let steps = (-2..6).flat_map(|power| [1.0, 2.0, 5.0].map(|step| step * 10f64.powi(power)));
    let ticks = steps.filter(|tick| span.contains(tick)).collect();
    let mut chart = ChartBuilder::on(area)
        .caption(format!("{title} on one core: lzc (blue, filled) and its peers"), (FONT, 22))
        .margin(16)
        .x_label_area_size(44)
        .y_label_area_size(52)
        .build_cartesian_2d(span.log_scale().with_key_points(ticks), 0.0..best * 1.1)?;
    chart
        .configure_mesh()
        .x_desc("MB/s")
        .y_desc("ratio")
        .x_label_formatter(&|speed| format!("{}", (speed * 100.0).round() / 100.0))
        .label_style((FONT, 16))
        .bold_line_style(RGBColor(215, 215, 215))
        .max_light_lines(0)
        .draw()?;

    let dots: Vec<Pixel> =
        points.iter().map(|point| chart.backend_coord(&(point.speed, point.ratio))).collect();
    let (columns, lines) = chart.plotting_area().get_pixel_range();
    let frame = Patch { from: (columns.start, lines.start), to: (columns.end, lines.end) };
    let mut taken: Vec<_> = dots.iter().map(|&dot| Patch::around(dot, [DOT_RADIUS; 2])).collect();
    for (point, &dot) in points.iter().zip(&dots) {
        let colour = if point.is_ours { OURS } else { THEIRS };
        let patch = place(dot, point.label.len() as i32, &frame, &taken);
        let nearest = patch.nearest(dot);
        if (nearest.0 - dot.0).abs() + (nearest.1 - dot.1).abs() > 2 * DOT_RADIUS {
            page.draw(&PathElement::new([dot, nearest], colour.mix(0.5)))?;
        }
        let style = ShapeStyle { filled: point.is_ours, ..colour.stroke_width(2) };
        page.draw(&Circle::new(dot, DOT_RADIUS, style))?;
        // The text hugs the side that faces its dot, since its true width is not known.
        let (x, side) = match nearest.0 {
            x if x == patch.from.0 => (x, HPos::Left),
            x if x == patch.to.0 => (x, HPos::Right),
            _ => (patch.from.0.midpoint(patch.to.0), HPos::Center),
        };
        let font = (FONT, 15).into_font().color(&colour).pos(Pos::new(side, VPos::Center));
        page.draw_text(&point.label, &font, (x, patch.from.1.midpoint(patch.to.1)))?;
        taken.push(patch);
    }
    Ok(())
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

    fn holds(&self, other: &Self) -> bool {
        [other.from, other.to].iter().all(|&corner| self.nearest(corner) == corner)
    }

    fn meets(&self, other: &Self) -> bool {
        let corner = self.nearest(other.from);
        other.nearest(corner) == corner
    }
}
