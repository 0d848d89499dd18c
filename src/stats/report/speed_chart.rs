//! Ratio against speed: a dot for each method, with a line to its name.
//!
//! Dots often crowd together, so the names stand in a column of their own, where they cannot.

use anyhow::Result;
use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

use super::chart::{self, AXIS_WIDTH, FAINT_INK, FONT, GRID, HALF_PAGE, INK};
use super::html::Svg;
use crate::stats::Method;
use crate::stats::tally::Tally;

// In pixels.
const RADIUS: i32 = 5;
const LINE_HEIGHT: i32 = 17;
const LETTER_WIDTH: i32 = 7;
/// Between the plot and the names, where the lines fan out.
const FAN_WIDTH: i32 = 24;
const TOP: i32 = 10;
const AXIS_HEIGHT: i32 = 42;
/// More methods need more height to be named in.
const HEIGHT_PER_METHOD: u32 = 26;

/// The most speeds that there is room to name.
const TICKS: usize = 8;
/// Keeps a logarithmic axis finite if a clock was too coarse to see the work.
const SLOWEST: f64 = 1e-4;

/// Speeds are drawn as powers of ten.
pub fn draw(speed: fn(&Tally) -> f64, tallies: &[Tally], methods: &[Method]) -> Result<Svg> {
    let dots: Vec<_> =
        tallies.iter().map(|tally| (speed(tally).max(SLOWEST).log10(), tally.ratio())).collect();
    let decades = || dots.iter().map(|&(power, _)| power);
    let slowest = (decades().fold(f64::MAX, f64::min) - 0.05).floor();
    let fastest = (decades().fold(f64::MIN, f64::max) + 0.05).ceil();
    let highest = dots.iter().map(|&(_, ratio)| ratio).fold(1.0, f64::max);
    let height = HALF_PAGE.1.max(HEIGHT_PER_METHOD * methods.len() as u32);
    let longest_name = methods.iter().map(|method| method.name.len()).max().unwrap_or(0);
    let names_width = FAN_WIDTH + LETTER_WIDTH * (longest_name as i32 + 1);
    chart::draw((HALF_PAGE.0, height), |canvas| {
        let mut plot = ChartBuilder::on(canvas)
            .margin_top(TOP)
            .margin_right(names_width)
            .x_label_area_size(AXIS_HEIGHT)
            .y_label_area_size(AXIS_WIDTH)
            .build_cartesian_2d(slowest..fastest, 0.0..1.15 * highest)?;
        plot.configure_mesh()
            .max_light_lines(0)
            .bold_line_style(GRID)
            .axis_style(FAINT_INK)
            .label_style(FONT)
            .x_label_formatter(&speed_at)
            .x_labels(TICKS.min((fastest - slowest) as usize + 1))
            .y_label_formatter(&chart::tick)
            .y_labels(7)
            .x_desc("MB/s")
            .y_desc("ratio")
            .draw()?;
        let dots: Vec<_> = dots.iter().map(|dot| plot.backend_coord(dot)).collect();
        let edge = HALF_PAGE.0 as i32 - names_width;
        let rows =
            spread(&Vec::from_iter(dots.iter().map(|dot| dot.1)), height as i32 - AXIS_HEIGHT);
        for (index, ((method, &dot), row)) in methods.iter().zip(&dots).zip(rows).enumerate() {
            let (color, end) = (chart::color(index), (edge + FAN_WIDTH - RADIUS, row));
            canvas.draw(&PathElement::new([dot, (edge, dot.1), end], color.mix(0.6)))?;
            canvas.draw(&Circle::new(end, RADIUS - 2, color.filled()))?;
            canvas.draw_text(
                method.name,
                &chart::label(&INK, HPos::Left),
                (edge + FAN_WIDTH + 2, row),
            )?;
        }
        for (index, &dot) in dots.iter().enumerate() {
            canvas.draw(&Circle::new(dot, RADIUS, chart::color(index).filled()))?;
        }
        Ok(())
    })
}

fn speed_at(&power: &f64) -> String {
    match power {
        _ if power.fract() != 0.0 => String::new(),
        3.0.. => format!("{}k", chart::tick(&10f64.powf(power - 3.0))),
        _ => chart::tick(&10f64.powf(power)),
    }
}

/// Heights near the wanted ones and in their order, but a line apart and no lower than `bottom`.
fn spread(wanted: &[i32], bottom: i32) -> Vec<i32> {
    let mut order: Vec<usize> = (0..wanted.len()).collect();
    order.sort_by_key(|&index| wanted[index]);
    let (mut rows, mut free) = (vec![0; wanted.len()], TOP);
    for (&index, below) in order.iter().zip((0..wanted.len() as i32).rev()) {
        rows[index] = wanted[index].min(bottom - below * LINE_HEIGHT).max(free);
        free = rows[index] + LINE_HEIGHT;
    }
    rows
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_keep_a_line_apart_and_on_the_page() {
        assert_eq!(spread(&[50, 0, 50, 199, 200], 200), [50, TOP, 67, 183, 200]);
    }
}
