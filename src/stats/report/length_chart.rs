//! Ratio against length: a line for each method, through the prefixes of one file.

use anyhow::Result;
use plotters::prelude::*;

use super::chart::{self, AXIS_WIDTH, FAINT_INK, FONT, GRID, HALF_PAGE};
use super::html::Svg;
use crate::stats::show::binary_size;
use crate::stats::survey::Sweep;

/// The most lengths that there is room to name.
const TICKS: usize = 7;
/// A peak above this, as from a blank start, would flatten the rest of an evenly spaced chart.
const HIGHEST_LINEAR_RATIO: f64 = 16.0;

/// The sweeps have two lengths or more. Lengths are drawn as powers of two.
pub fn draw(sweeps: &[Sweep]) -> Result<Svg> {
    let ratios = || sweeps.iter().flat_map(|sweep| &sweep.trips).map(|trip| trip.tally.ratio());
    let (lowest, highest) = (ratios().fold(1.0, f64::min), ratios().fold(1.0, f64::max));
    let is_logarithmic = highest > HIGHEST_LINEAR_RATIO;
    let height = |ratio: f64| if is_logarithmic { ratio.log2() } else { ratio };
    let ratio_at = |&y: &f64| chart::tick(&if is_logarithmic { y.exp2() } else { y });
    let line = |sweep: &Sweep| -> Vec<(f64, f64)> {
        let tallies = sweep.trips.iter().map(|trip| trip.tally);
        tallies.map(|tally| ((tally.size as f64).log2(), height(tally.ratio()))).collect()
    };
    let lines: Vec<_> = sweeps.iter().map(line).collect();
    let (shortest, longest) = (lines[0][0].0, lines[0][lines[0].len() - 1].0.ceil());
    let heights = height(lowest).min(0.0)..1.08 * height(highest);
    chart::draw(HALF_PAGE, |canvas| {
        let mut plot = ChartBuilder::on(canvas)
            .margin_top(10)
            .margin_right(28)
            .x_label_area_size(42)
            .y_label_area_size(AXIS_WIDTH)
            .build_cartesian_2d(shortest..longest, heights)?;
        plot.configure_mesh()
            .max_light_lines(0)
            .bold_line_style(GRID)
            .axis_style(FAINT_INK)
            .label_style(FONT)
            .x_label_formatter(&length)
            .x_labels(TICKS.min((longest - shortest) as usize + 1))
            .y_label_formatter(&ratio_at)
            .y_labels(7)
            .x_desc("length")
            .y_desc(if is_logarithmic { "ratio, logarithmic" } else { "ratio" })
            .draw()?;
        let break_even = [shortest, longest].map(|x| (x, height(1.0)));
        plot.draw_series(DashedLineSeries::new(break_even, 5, 4, FAINT_INK.into()))?;
        for (method, line) in lines.into_iter().enumerate() {
            let style = chart::color(method).filled().stroke_width(2);
            plot.draw_series(LineSeries::new(line, style).point_size(2))?;
        }
        Ok(())
    })
}

fn length(&power: &f64) -> String {
    if power.fract() == 0.0 { binary_size(1 << power as u32) } else { String::new() }
}
