//! An SVG picture that grows downwards. All text enters through `text`, which keeps it from becoming markup.

use std::fmt::Write;

pub use crate::terminal::shorten;
use crate::terminal::{safe, safe_for_xml};

pub const WIDTH: f64 = 1000.0;

/// The edges of every panel, so that all share one time axis.
pub const LEFT: f64 = 110.0;
pub const RIGHT: f64 = WIDTH - 40.0;

// The colours differ in lightness as well as hue, for print and for colour-blind readers.
pub const BLUE: &str = "#0b6bb3";
pub const ORANGE: &str = "#c75a00";
pub const GREEN: &str = "#00805e";
pub const PURPLE: &str = "#8a4fa8";
pub const RED: &str = "#c4162a";
pub const GREY: &str = "#5c6670";
pub const INK: &str = "#1c2127";
pub const GRID: &str = "#e2e6ea";
pub const PANEL: &str = "#f8f9fb";
pub const WHITE: &str = "#ffffff";

pub type Point = (f64, f64);

#[derive(Default)]
pub struct Canvas {
    /// How much of the height is taken.
    pub bottom: f64,
    elements: String,
}

#[derive(Clone, Copy)]
pub struct Font {
    size: u8,
    colour: &'static str,
    anchor: &'static str,
    is_bold: bool,
    is_monospace: bool,
}

impl Canvas {
    /// Takes the next band of this height, and gives its top.
    pub fn take(&mut self, height: f64) -> f64 {
        self.bottom += height;
        self.bottom - height
    }

    /// The point is level with the middle of the letters.
    pub fn text(&mut self, (x, y): Point, font: Font, text: &str) {
        let Font { size, colour, anchor, .. } = font;
        let y = y + f64::from(size) * 0.35;
        let weight = if font.is_bold { r#" font-weight="bold""# } else { "" };
        let family = if font.is_monospace { MONOSPACE } else { "" };
        let _ = writeln!(
            self.elements,
            r#"<text x="{x:.1}" y="{y:.1}" font-size="{size}" fill="{colour}" text-anchor="{anchor}"{weight}{family}>{}</text>"#,
            escape(text)
        );
    }

    pub fn line(&mut self, points: &[Point], colour: &str, width: f64) {
        let style =
            format!(r#"fill="none" stroke="{colour}" stroke-width="{width}" stroke-linejoin="round""#);
        self.shape("polyline", points, &style);
    }

    pub fn dashed_line(&mut self, points: &[Point], colour: &str) {
        let style = format!(r#"fill="none" stroke="{colour}" stroke-opacity="0.45" stroke-dasharray="3 4""#);
        self.shape("polyline", points, &style);
    }

    pub fn area(&mut self, points: &[Point], colour: &str, opacity: f64) {
        self.shape("polygon", points, &format!(r#"fill="{colour}" fill-opacity="{opacity}""#));
    }

    fn shape(&mut self, tag: &str, points: &[Point], style: &str) {
        let points = Vec::from_iter(points.iter().map(|(x, y)| format!("{x:.1},{y:.1}"))).join(" ");
        let _ = writeln!(self.elements, r#"<{tag} points="{points}" {style}/>"#);
    }

    pub fn rectangle(&mut self, (x, y): Point, (width, height): Point, radius: f64, colour: &str) {
        let _ = writeln!(
            self.elements,
            r#"<rect x="{x:.1}" y="{y:.1}" width="{width:.1}" height="{height:.1}" rx="{radius}" fill="{colour}"/>"#
        );
    }

    pub fn finish(self, title: &str) -> String {
        let (height, title, elements) = (self.bottom.ceil(), escape(title), self.elements);
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}" viewBox="0 0 {WIDTH} {height}" role="img" {SANS_SERIF}>
<title>{title}</title>
<rect width="{WIDTH}" height="{height}" fill="{WHITE}"/>
{elements}</svg>
"#
        )
    }
}

impl Font {
    pub fn new(size: u8, colour: &'static str) -> Font {
        Font { size, colour, anchor: "start", is_bold: false, is_monospace: false }
    }

    pub fn centred(self) -> Font {
        Font { anchor: "middle", ..self }
    }

    pub fn right_aligned(self) -> Font {
        Font { anchor: "end", ..self }
    }

    pub fn bold(self) -> Font {
        Font { is_bold: true, ..self }
    }

    pub fn monospace(self) -> Font {
        Font { is_monospace: true, ..self }
    }
}

const SANS_SERIF: &str = r#"font-family="Segoe UI, Helvetica, Arial, sans-serif""#;
const MONOSPACE: &str = r#" font-family="Consolas, Menlo, DejaVu Sans Mono, monospace" xml:space="preserve""#;

fn escape(text: &str) -> String {
    safe_for_xml(&safe(text)).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
