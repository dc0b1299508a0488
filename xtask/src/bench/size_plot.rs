//! Size against repetition, as SVG: a line for each profile, through a point for each text.

use super::peers::r_index;
use super::series::{Series, distinct, find};
use anyhow::Result;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};
use std::ops::Range;
use std::path::Path;
use wee_cst::Profile;

/// The name of the figure n/r: the rows over the runs of equal symbols in the BWT.
pub const ROWS_PER_RUN: &str = "rows_per_run";

const SIZE: (u32, u32) = (820, 560);
const FONT: &str = "sans-serif";
/// Okabe and Ito's colours, which stay apart for colour-blind readers.
const COLOURS: [RGBColor; 5] = [
    RGBColor(0, 114, 178),
    RGBColor(0, 158, 115),
    RGBColor(230, 159, 0),
    RGBColor(204, 121, 167),
    RGBColor(86, 180, 233),
];
const PEER_COLOUR: RGBColor = RGBColor(110, 110, 110);
/// The names of the texts take turns on this many lines, so that neighbours do not overlap.
const NAME_LINES: usize = 3;

/// From the least value over `below` to the greatest times `above`.
fn with_margins(values: impl Iterator<Item = f64> + Clone, below: f64, above: f64) -> Range<f64> {
    values.clone().fold(f64::MAX, f64::min) / below..values.fold(0.0, f64::max) * above
}

/// Draws `size-by-repetition.svg`, once there are two texts.
pub fn draw(all: &[Series], folder: &Path) -> Result<()> {
    let mut texts = distinct(all.iter().filter_map(|series| Some((series.value(ROWS_PER_RUN)?, &series.text))));
    if texts.len() < 2 {
        return Ok(());
    }
    texts.sort_by(|a, b| a.0.total_cmp(&b.0));
    let ours = Profile::ALL.iter().map(ToString::to_string).zip(COLOURS.into_iter().cycle());
    let lines = Vec::from_iter(ours.chain([(r_index::NAME.into(), PEER_COLOUR)]).map(|(subject, colour)| {
        let point = |&(x, text): &(f64, &String)| Some((x, find(all, text, &subject)?.value("size")?));
        (Vec::from_iter(texts.iter().filter_map(point)), subject, colour)
    }));

    let path = folder.join("size-by-repetition.svg");
    let page = SVGBackend::new(&path, SIZE).into_drawing_area();
    page.fill(&WHITE)?;
    let repetitions = with_margins(texts.iter().map(|text| text.0), 1.4, 2.5);
    let sizes = with_margins(lines.iter().flat_map(|line| &line.0).map(|point| point.1), 1.5, 2.5);
    let mut chart = ChartBuilder::on(&page)
        .caption("Size against repetition. Lower is better.", (FONT, 20))
        .margin(12)
        .x_label_area_size(44)
        .y_label_area_size(54)
        .build_cartesian_2d(repetitions.log_scale(), sizes.clone().log_scale())?;
    chart
        .configure_mesh()
        .x_desc("n/r, the mean length of a run in the BWT")
        .y_desc("bits a symbol")
        .x_labels(30)
        .y_labels(30)
        .x_label_formatter(&|&value| tick(value))
        .y_label_formatter(&|&value| tick(value))
        .label_style((FONT, 14))
        .bold_line_style(BLACK.mix(0.06))
        .max_light_lines(0)
        .draw()?;

    for (index, &(x, text)) in texts.iter().enumerate() {
        let style = (FONT, 13).into_font().color(&BLACK).pos(Pos::new(HPos::Center, VPos::Top));
        let offset = (0, 4 + 15 * (index % NAME_LINES) as i32);
        chart.draw_series(LineSeries::new([(x, sizes.start), (x, sizes.end)], BLACK.mix(0.2)))?;
        chart.draw_series([EmptyElement::at((x, sizes.end)) + Text::new(text.clone(), offset, style)])?;
    }
    for (points, subject, colour) in lines {
        let Some(&last) = points.last() else { continue };
        let style = (FONT, 15).into_font().color(&colour).pos(Pos::new(HPos::Left, VPos::Center));
        chart.draw_series(LineSeries::new(points.iter().copied(), colour.stroke_width(2)))?;
        chart.draw_series(points.iter().map(|&point| Circle::new(point, 4, colour.filled())))?;
        chart.draw_series([EmptyElement::at(last) + Text::new(subject, (9, 0), style)])?;
    }
    Ok(page.present()?)
}

/// Names only 1, 2 and 5 times a power of ten.
fn tick(value: f64) -> String {
    let exponent = (value.log10() + 1e-9).floor();
    let is_named = [1.0, 2.0, 5.0].contains(&(value / 10f64.powf(exponent)).round());
    if is_named { format!("{value:.*}", -exponent.min(0.0) as usize) } else { String::new() }
}
