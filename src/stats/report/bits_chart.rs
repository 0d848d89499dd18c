//! Bits per byte: for each file a bar for each method, crossed by the file's entropies.

use anyhow::Result;
use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

use super::chart::{self, Canvas, FAINT_INK, FONT, GRID, HALF_PAGE, INK};
use super::html::Svg;
use crate::stats::Method;
use crate::stats::show::{amount, shorten};
use crate::stats::survey::Measured;

// In pixels.
const LEFT: i32 = 12;
const FIGURES_WIDTH: i32 = 170;
const AXIS_HEIGHT: u32 = 26;
const BAR_HEIGHT: i32 = 14;
/// Above a file's bars, where it is named, and then its lines.
const HEADROOM: i32 = 48;

/// Behind a file's name, to keep the grid out of it.
const BAND: RGBColor = RGBColor(0xe9, 0xed, 0xf1);
/// A tiny file's header alone takes hundreds of bits per byte. Its bar stops here.
const AXIS_END: f64 = 8.4;
const NAME_COLUMNS: usize = 40;
/// Lines closer than this many pixels have no room for a name each.
const NAME_SPACING: i32 = 32;

pub fn draw(files: &[&Measured], methods: &[Method]) -> Result<Svg> {
    let pitch = HEADROOM + BAR_HEIGHT * methods.len() as i32;
    let height = pitch as u32 * files.len() as u32 + BAR_HEIGHT as u32 + 2 * AXIS_HEIGHT;
    chart::draw((HALF_PAGE.0, height), |canvas| {
        let mut plot = ChartBuilder::on(canvas)
            .margin_top(4)
            .margin_left(LEFT)
            .margin_right(FIGURES_WIDTH)
            .x_label_area_size(AXIS_HEIGHT)
            .top_x_label_area_size(AXIS_HEIGHT)
            .build_cartesian_2d(0.0..AXIS_END, 0.0..1.0)?;
        plot.configure_mesh()
            .disable_y_mesh()
            .max_light_lines(0)
            .bold_line_style(GRID)
            .axis_style(FAINT_INK)
            .label_style(FONT)
            .x_label_formatter(&chart::tick)
            .draw()?;
        let x_of = |bits: f64| plot.backend_coord(&(bits.min(AXIS_END), 0.0)).0;
        let tops = (AXIS_HEIGHT as i32 + HEADROOM..).step_by(pitch as usize);
        for (file, top) in files.iter().zip(tops) {
            name(canvas, file, top)?;
            bars(canvas, file, methods, top, x_of)?;
            entropy_lines(canvas, file, top, x_of)?;
        }
        Ok(())
    })
}

fn name(canvas: &Canvas, file: &Measured, top: i32) -> Result<()> {
    let (y, right) = (top - 29, HALF_PAGE.0 as i32 - 2);
    canvas.draw(&Rectangle::new([(0, y - 9), (right, y + 9)], BAND.filled()))?;
    let name = shorten(&file.origin.name(), NAME_COLUMNS);
    canvas.draw_text(&name, &chart::label(&INK, HPos::Left), (4, y))?;
    let size = amount(file.size(), "byte");
    Ok(canvas.draw_text(&size, &chart::label(&FAINT_INK, HPos::Right), (right - 4, y))?)
}

fn bars(
    canvas: &Canvas,
    file: &Measured,
    methods: &[Method],
    top: i32,
    x_of: impl Fn(f64) -> i32,
) -> Result<()> {
    for (index, (method, trip)) in methods.iter().zip(file.whole()).enumerate() {
        let (bits, y) = (trip.tally.bits_per_byte(), top + index as i32 * BAR_HEIGHT);
        let corners = [(x_of(0.0), y + 1), (x_of(bits).max(x_of(0.0) + 1), y + BAR_HEIGHT - 1)];
        let color = chart::color(index);
        canvas.draw(&Rectangle::new(corners, color.filled()))?;
        let (x, y) = (x_of(AXIS_END), y + BAR_HEIGHT / 2);
        if bits > AXIS_END {
            let arrow = [(x, y - BAR_HEIGHT / 2 + 1), (x + 7, y), (x, y + BAR_HEIGHT / 2 - 1)];
            canvas.draw(&Polygon::new(arrow, color.filled()))?;
        }
        canvas.draw_text(&format!("{bits:.2}"), &chart::label(&INK, HPos::Right), (x + 52, y))?;
        canvas.draw_text(method.name, &chart::label(&INK, HPos::Left), (x + 58, y))?;
    }
    Ok(())
}

fn entropy_lines(
    canvas: &Canvas,
    file: &Measured,
    top: i32,
    x_of: impl Fn(f64) -> i32,
) -> Result<()> {
    let Some(entropy) = file.entropy else { return Ok(()) };
    let orders = entropy.too_short.iter().take_while(|&&is_short| !is_short).count();
    let bottom = top + BAR_HEIGHT * file.sweeps.len() as i32 + 2;
    let mut names: Vec<(i32, String)> = Vec::new();
    for (order, &bits) in entropy.by_order[..orders].iter().enumerate() {
        let x = x_of(bits);
        canvas.draw(&PathElement::new([(x, top - 3), (x, bottom)], INK.stroke_width(2)))?;
        match names.last_mut() {
            Some((at, name)) if *at - x < NAME_SPACING => name.insert_str(1, &format!("{order},")),
            _ => names.push((x, format!("H{order}"))),
        }
    }
    for (x, name) in names {
        canvas.draw_text(&name, &chart::label(&INK, HPos::Center), (x, top - 10))?;
    }
    Ok(())
}
