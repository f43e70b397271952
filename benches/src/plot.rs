//! Draws size against lookup time as an SVG: a panel per list, both axes logarithmic.

use std::fmt::Write;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};

use crate::harness::{Figures, rounded};

/// Contender, caption, colour and marker, as a path around the origin.
const SERIES: &[(&str, &str, &str, &str)] = &[
    ("front", "dictc front", "#d55e00", DISC),
    ("louds", "dictc louds", "#d55e00", DIAMOND),
    (
        "front:plain:8",
        "dictc front, plain, k = 8",
        "#e69f00",
        DISC,
    ),
    ("fst", "fst", "#0072b2", SQUARE),
    ("lexindex", "lexindex", "#009e73", TRIANGLE),
    ("rsmarisa", "rsmarisa", "#56b4e9", WEDGE),
    ("fcsd", "fcsd", "#666666", CROSS),
    ("sstable", "tantivy-sstable", "#7b5ea7", TRIANGLE),
];
const DISC: &str = "M-6 0a6 6 0 1 0 12 0a6 6 0 1 0-12 0z";
const DIAMOND: &str = "M0-7l7 7-7 7-7-7z";
const SQUARE: &str = "M-4.5-4.5h9v9h-9z";
const TRIANGLE: &str = "M0-6l6 10h-12z";
const WEDGE: &str = "M0 6l6-10h-12z";
const CROSS: &str = "M-2-6h4v4h4v4h-4v4h-4v-4h-4v-4h4z";

const COLUMNS: usize = 3;
/// A panel's plotting area, and the distance from one panel's corner to the next.
const AREA: (f64, f64) = (240.0, 210.0);
const PITCH: (f64, f64) = (300.0, 270.0);
/// The corner of the first panel.
const ORIGIN: (f64, f64) = (80.0, 75.0);

#[derive(clap::Args)]
pub struct Args {
    /// The file that `lookup --tsv` wrote
    tsv: PathBuf,
    /// Where to write the picture
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
}

pub fn run(args: &Args) -> Result<()> {
    let figures = Figures::read_tsv(&args.tsv)?;
    let lists = figures.distinct(|figure| &figure.list);
    let mut panels: Vec<_> = lists.iter().map(|&it| (it, points(&figures, it))).collect();
    panels.retain(|(_, points)| !points.is_empty());
    ensure!(
        !panels.is_empty(),
        "{} has no id and term figures",
        args.tsv.display()
    );
    std::fs::write(&args.output, draw(&panels)?)
        .with_context(|| format!("cannot write {}", args.output.display()))
}

struct Point {
    series: usize,
    kilobytes: f64,
    nanoseconds: f64,
}

fn points(figures: &Figures, list: &str) -> Vec<Point> {
    let point = |series: usize| {
        let get = |measure| figures.get(list, SERIES[series].0, measure);
        Some(Point {
            series,
            kilobytes: get("size")? / 1000.0,
            nanoseconds: (get("id")? + get("term")?) / 2.0,
        })
    };
    (0..SERIES.len()).filter_map(point).collect()
}

fn draw(panels: &[(&str, Vec<Point>)]) -> Result<String> {
    let width = ORIGIN.0 + PITCH.0 * COLUMNS as f64 - 35.0;
    let height = ORIGIN.1 + PITCH.1 * panels.len().div_ceil(COLUMNS) as f64;
    let mut svg = format!(
        "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 {width} {height}' \
         font-family='sans-serif' font-size='12' fill='#222'>\n\
         <title>File size against lookup time</title>\n\
         <rect width='{width}' height='{height}' fill='#fff'/>\n"
    );
    let mut x = ORIGIN.0;
    for (series, &(_, caption, ..)) in SERIES.iter().enumerate() {
        if panels
            .iter()
            .flat_map(|it| &it.1)
            .any(|it| it.series == series)
        {
            svg += &marker(series, x, 22.0);
            svg += &text(x + 11.0, 26.0, "", caption);
            x += 38.0 + 6.2 * caption.len() as f64;
        }
    }
    for (index, (list, points)) in panels.iter().enumerate() {
        let x = ORIGIN.0 + PITCH.0 * (index % COLUMNS) as f64;
        let y = ORIGIN.1 + PITCH.1 * (index / COLUMNS) as f64;
        writeln!(
            svg,
            "<g transform='translate({x} {y})'>\n{}</g>",
            panel(list, points)?
        )?;
    }
    let across = "file size, kB (lower left is better)";
    svg += &text(width / 2.0, height - 14.0, "text-anchor='middle'", across);
    let up = "lookup time, ns (mean of term → ID and ID → term)";
    svg += &text(
        -height / 2.0,
        20.0,
        "text-anchor='middle' transform='rotate(-90)'",
        up,
    );
    Ok(svg + "</svg>\n")
}

fn panel(list: &str, points: &[Point]) -> Result<String> {
    let (width, height) = AREA;
    let sizes = Axis::around(points.iter().map(|point| point.kilobytes));
    let times = Axis::around(points.iter().map(|point| point.nanoseconds));
    let x = |size| width * sizes.share(size);
    let y = |time| height * (1.0 - times.share(time));

    let mut svg = text(0.0, -8.0, "font-size='14' font-weight='bold'", list);
    for size in sizes.ticks() {
        writeln!(
            svg,
            "<path d='M{:.1} 0v{height}' stroke='#e4e4e4'/>",
            x(size)
        )?;
        svg += &text(
            x(size),
            height + 16.0,
            "text-anchor='middle'",
            &rounded(size),
        );
    }
    for time in times.ticks() {
        writeln!(
            svg,
            "<path d='M0 {:.1}h{width}' stroke='#e4e4e4'/>",
            y(time)
        )?;
        svg += &text(-5.0, y(time) + 4.0, "text-anchor='end'", &rounded(time));
    }
    writeln!(
        svg,
        "<rect width='{width}' height='{height}' fill='none' stroke='#999'/>"
    )?;
    for point in points {
        svg += &marker(point.series, x(point.kilobytes), y(point.nanoseconds));
    }
    Ok(svg)
}

/// A logarithmic scale.
struct Axis {
    low: f64,
    high: f64,
}

impl Axis {
    /// The room left beyond the outermost values, as a factor.
    const MARGIN: f64 = 1.5;

    fn around(values: impl Iterator<Item = f64> + Clone) -> Axis {
        Axis {
            low: values.clone().fold(f64::MAX, f64::min) / Self::MARGIN,
            high: values.fold(0.0, f64::max) * Self::MARGIN,
        }
    }

    /// How far along the axis `value` lies, from 0 to 1.
    fn share(&self, value: f64) -> f64 {
        (value / self.low).log(self.high / self.low)
    }

    /// The round numbers that lie on the axis.
    fn ticks(&self) -> Vec<f64> {
        (-1..12)
            .flat_map(|power| [1.0, 2.0, 5.0].map(|step| step * 10f64.powi(power)))
            .filter(|tick| (self.low..=self.high).contains(tick))
            .collect()
    }
}

fn marker(series: usize, x: f64, y: f64) -> String {
    let (_, _, colour, shape) = SERIES[series];
    format!(
        "<path transform='translate({x:.1} {y:.1})' d='{shape}' fill='{colour}' stroke='#fff'/>\n"
    )
}

fn text(x: f64, y: f64, attributes: &str, content: &str) -> String {
    let content = content.replace('&', "&amp;").replace('<', "&lt;");
    format!("<text x='{x:.1}' y='{y:.1}' {attributes}>{content}</text>\n")
}
