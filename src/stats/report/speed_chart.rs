//! Ratio against speed: a named dot for each method.

use anyhow::Result;
use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

use super::chart::{self, AXIS_WIDTH, FAINT_INK, FONT, GRID, HALF_PAGE, INK};
use super::html::Svg;
use crate::stats::Method;
use crate::stats::tally::Tally;

// In pixels.
const RADIUS: i32 = 5;
const LINE_HEIGHT: i32 = 14;
const LETTER_WIDTH: i32 = 7;
/// More methods need more height to be named in.
const HEIGHT_PER_METHOD: u32 = 26;

/// Keeps a logarithmic axis finite if a clock was too coarse to see the work.
const SLOWEST: f64 = 1e-4;

type Point = (i32, i32);

pub fn draw(speed: fn(&Tally) -> f64, tallies: &[Tally], methods: &[Method]) -> Result<Svg> {
    let dots: Vec<_> =
        tallies.iter().map(|tally| (speed(tally).max(SLOWEST), tally.ratio())).collect();
    let decades = || dots.iter().map(|(speed, _)| speed.log10());
    let slowest = 10f64.powf((decades().fold(f64::MAX, f64::min) - 0.05).floor());
    let fastest = 10f64.powf((decades().fold(f64::MIN, f64::max) + 0.05).ceil());
    let highest = dots.iter().map(|&(_, ratio)| ratio).fold(1.0, f64::max);
    let height = HALF_PAGE.1.max(HEIGHT_PER_METHOD * methods.len() as u32);
    chart::draw((HALF_PAGE.0, height), |canvas| {
        let mut plot = ChartBuilder::on(canvas)
            .margin_top(10)
            .margin_right(24)
            .x_label_area_size(42)
            .y_label_area_size(AXIS_WIDTH)
            .build_cartesian_2d((slowest..fastest).log_scale(), 0.0..1.15 * highest)?;
        plot.configure_mesh()
            .light_line_style(TRANSPARENT)
            .bold_line_style(GRID)
            .axis_style(FAINT_INK)
            .label_style(FONT)
            .x_label_formatter(&sparse_tick)
            .y_label_formatter(&chart::tick)
            .y_labels(7)
            .x_desc("MB/s")
            .y_desc("ratio")
            .draw()?;
        let dots: Vec<Point> = dots.iter().map(|dot| plot.backend_coord(dot)).collect();
        let mut taken: Vec<_> =
            dots.iter().map(|&(x, y)| Span::new(x - RADIUS, 2 * RADIUS, y)).collect();
        for (index, (method, &dot)) in methods.iter().zip(&dots).enumerate() {
            let name = place(method.name, dot, &taken);
            let (x, side) =
                if name.left > dot.0 { (name.left, HPos::Left) } else { (name.right, HPos::Right) };
            let color = chart::color(index);
            if name.y != dot.1 {
                canvas.draw(&PathElement::new([dot, (x, name.y)], color))?;
            }
            canvas.draw(&Circle::new(dot, RADIUS, color.filled()))?;
            canvas.draw_text(method.name, &chart::label(&INK, side), (x, name.y))?;
            taken.push(name);
        }
        Ok(())
    })
}

/// On a logarithmic axis there is room to name only 1, 2 and 5 of each decade.
fn sparse_tick(value: &f64) -> String {
    let text = chart::tick(value);
    if text.contains(['1', '2', '5']) { text } else { String::new() }
}

/// The room that a name or a dot takes, one line high.
#[derive(Clone, Copy)]
struct Span {
    left: i32,
    right: i32,
    y: i32,
}

impl Span {
    fn new(left: i32, width: i32, y: i32) -> Self {
        Self { left, right: left + width, y }
    }

    fn overlaps(&self, other: &Self) -> bool {
        self.left < other.right
            && other.left < self.right
            && (self.y - other.y).abs() < LINE_HEIGHT - 2
    }
}

/// The nearest free room for a name: beside its dot, or else some lines above or below.
fn place(name: &str, (x, y): Point, taken: &[Span]) -> Span {
    let (width, gap) = (LETTER_WIDTH * name.len() as i32, RADIUS + 4);
    let lines = (0..taken.len() as i32).flat_map(|line| [-line, line]);
    let mut rooms = lines.flat_map(|line| {
        [x + gap, x - gap - width].map(|left| Span::new(left, width, y + line * LINE_HEIGHT))
    });
    let on_page =
        |room: &Span| room.left > AXIS_WIDTH && room.right < HALF_PAGE.0 as i32 && room.y > gap;
    let free = rooms.find(|room| on_page(room) && !taken.iter().any(|other| other.overlaps(room)));
    free.unwrap_or(Span::new(x + gap, width, y))
}
