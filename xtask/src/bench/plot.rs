//! Space against time, as SVG: a picture for each text with a panel for each operation, and one of all texts.

use super::comparison::mean_time;
use super::profiles::matchup;
use super::series::{Series, distinct, find};
use super::workload::OPERATIONS;
use anyhow::Result;
use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};
use std::path::Path;
use wee_cst::Profile;

const PANEL: (u32, u32) = (330, 250);
const HEADER: u32 = 60;
const FONT: &str = "sans-serif";
/// Blue and orange stay apart for colour-blind readers.
const OURS: RGBColor = RGBColor(0, 114, 178);
const THEIRS: RGBColor = RGBColor(213, 94, 0);

struct Point {
    label: String,
    bits: f64,
    nanoseconds: f64,
}

struct Panel {
    title: String,
    ours: Vec<Point>,
    theirs: Vec<Point>,
}

impl Panel {
    /// Beside sdsl-lite's trees.
    fn new(title: &str, all: &[Series], text: &str, time: impl Fn(&Series) -> Option<f64>) -> Self {
        let peers = distinct(Profile::ALL.iter().map(|&profile| matchup(profile).peer).chain(["sada"]));
        Self::beside(&peers, title, all, text, time)
    }

    fn beside(peers: &[&str], title: &str, all: &[Series], text: &str, time: impl Fn(&Series) -> Option<f64>) -> Self {
        let point = |subject: &str| {
            let series = find(all, text, subject)?;
            Some(Point { label: subject.into(), bits: series.value("size")?, nanoseconds: time(series)?.max(1.0) })
        };
        let by_size = |mut points: Vec<Point>| {
            points.sort_by(|a, b| a.bits.total_cmp(&b.bits));
            points
        };
        Self {
            title: title.into(),
            ours: by_size(Profile::ALL.iter().filter_map(|profile| point(&profile.to_string())).collect()),
            theirs: by_size(peers.iter().copied().filter_map(point).collect()),
        }
    }

    fn points(&self) -> impl Iterator<Item = &Point> {
        self.ours.iter().chain(&self.theirs)
    }

    fn draw(&self, area: &DrawingArea<SVGBackend<'_>, Shift>) -> Result<()> {
        let times = || self.points().map(|point| point.nanoseconds);
        let (least, most) = (times().fold(f64::MAX, f64::min), times().fold(1.0, f64::max));
        let most_bits = self.points().map(|point| point.bits).fold(0.0, f64::max);
        // The axis leaves room for the labels, and holds at least two powers of ten.
        let margin = (most / least).powf(0.15).max(1.3);
        let decade = 10f64.powf((least * most).sqrt().log10().floor());
        let times = (least / margin).min(0.9 * decade)..(most * margin).max(11.0 * decade);
        let mut chart = ChartBuilder::on(area)
            .caption(&self.title, (FONT, 17))
            .margin(8)
            .x_label_area_size(36)
            .y_label_area_size(50)
            .build_cartesian_2d(0.0..most_bits * 1.18, times.log_scale())?;
        chart
            .configure_mesh()
            .x_desc("bits a symbol")
            .x_labels(7)
            .x_label_formatter(&|bits| format!("{bits}"))
            .y_labels(8)
            .y_label_formatter(&|&nanoseconds| duration(nanoseconds))
            .label_style((FONT, 13))
            .bold_line_style(BLACK.mix(0.1))
            .max_light_lines(0)
            .draw()?;
        for (points, colour) in [(&self.theirs, THEIRS), (&self.ours, OURS)] {
            let at = |point: &Point| (point.bits, point.nanoseconds);
            let on_line = points.iter().filter(|point| point.label != "sada");
            chart.draw_series(LineSeries::new(on_line.map(at), colour.mix(0.35).stroke_width(2)))?;
            chart.draw_series(points.iter().map(|point| {
                // Neighbours get their labels on opposite sides.
                let is_below = matches!(point.label.as_str(), "repetitive" | "balanced" | "fast" | "sada");
                let (side, offset) = if is_below { (VPos::Top, 7) } else { (VPos::Bottom, -7) };
                let style = (FONT, 14).into_font().color(&colour).pos(Pos::new(HPos::Center, side));
                EmptyElement::at(at(point))
                    + Circle::new((0, 0), 4, colour.filled())
                    + Text::new(point.label.clone(), (0, offset), style)
            }))?;
        }
        Ok(())
    }
}

fn duration(nanoseconds: f64) -> String {
    match nanoseconds {
        ..999.5 => format!("{nanoseconds:.0} ns"),
        ..999_500.0 => format!("{:.0} µs", nanoseconds / 1e3),
        _ => format!("{:.0} ms", nanoseconds / 1e6),
    }
}

fn picture(path: &Path, title: &str, columns: usize, mut panels: Vec<Panel>) -> Result<()> {
    panels.retain(|panel| panel.points().next().is_some());
    if panels.is_empty() {
        return Ok(());
    }
    let rows = panels.len().div_ceil(columns);
    let page = SVGBackend::new(path, (PANEL.0 * columns as u32, HEADER + PANEL.1 * rows as u32)).into_drawing_area();
    page.fill(&WHITE)?;
    page.draw(&Text::new(title, (14, 12), (FONT, 20)))?;
    let has_peers = panels.iter().any(|panel| !panel.theirs.is_empty());
    for (name, colour, x) in [("wee", OURS, 20), ("peers", THEIRS, 85)].into_iter().take(1 + usize::from(has_peers)) {
        page.draw(&Circle::new((x, 44), 4, colour.filled()))?;
        page.draw(&Text::new(name, (x + 10, 38), (FONT, 16).into_font().color(&colour)))?;
    }
    let areas = page.margin(HEADER, 0, 0, 0).split_evenly((rows, columns));
    panels.iter().zip(&areas).try_for_each(|(panel, area)| panel.draw(area))?;
    Ok(page.present()?)
}

/// Draws `operations-TEXT.svg`, and `overview.svg` of all texts so far.
pub fn draw(all: &[Series], text: &str, folder: &Path) -> Result<()> {
    let names = OPERATIONS.into_iter().chain(["subtree_walk", "subtree_walk_depths"]);
    let panels = names.map(|name| Panel::new(name, all, text, |series| series.value(name))).collect();
    let title = format!("Space and time on {text}. Lower left is better.");
    picture(&folder.join(format!("operations-{text}.svg")), &title, 4, panels)?;

    let texts = distinct(all.iter().map(|series| &series.text));
    let panels = texts.iter().map(|text| Panel::new(text, all, text, mean_time)).collect();
    let title = "Space, and the geometric mean of ten operations' times. Lower left is better.";
    picture(&folder.join("overview.svg"), title, texts.len().clamp(2, 3), panels)
}

/// Draws a panel for each title, text and figure, with the profiles beside `peers`.
pub fn draw_panels(all: &[Series], path: &Path, title: &str, peers: &[&str], panels: &[[&str; 3]]) -> Result<()> {
    let panel = |&[title, text, name]: &[&str; 3]| Panel::beside(peers, title, all, text, |series| series.value(name));
    picture(
        path,
        &format!("{title}. Lower left is better."),
        if panels.len() == 4 { 2 } else { 3 },
        panels.iter().map(panel).collect(),
    )
}
