//! A drawing of boxes, text and images, which becomes PNG or SVG without any font of the system.

use std::io::{self, Write};

use base64::prelude::{BASE64_STANDARD, Engine};
use noto_sans_mono_bitmap::{FontWeight, RasterHeight, get_raster, get_raster_width};
use tirando_fit::png_file::{self, Pixels};

const FONT: (FontWeight, RasterHeight) = (FontWeight::Regular, RasterHeight::Size16);
pub(super) const CHARACTER_WIDTH: f32 = get_raster_width(FONT.0, FONT.1) as f32;
const WHITE: Colour = [255; 3];

pub(super) type Colour = [u8; 3];

/// Which part of a text lies at its place.
#[derive(Clone, Copy)]
pub(super) enum Anchor {
    Start,
    Middle,
    End,
}

enum Mark {
    /// Left, top, width and height.
    Fill([usize; 4], Colour),
    /// The left end of its middle line.
    Text([usize; 2], String, Colour),
    /// Left, top and width.
    Image([usize; 3], Vec<Colour>),
}

pub(super) struct Figure {
    width: usize,
    marks: Vec<Mark>,
}

impl Figure {
    pub fn new(width: usize) -> Self {
        Self { width, marks: Vec::new() }
    }

    pub fn fill(&mut self, left_top_width_height: [f32; 4], colour: Colour) {
        self.marks.push(Mark::Fill(left_top_width_height.map(pixel), colour));
    }

    pub fn text(&mut self, x: f32, y: f32, anchor: Anchor, text: &str, colour: Colour) {
        // XML has no way to hold these characters.
        let text =
            text.replace(|c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'), " ");
        let back = f32::from(anchor as u8) / 2.0 * CHARACTER_WIDTH * text.chars().count() as f32;
        self.marks.push(Mark::Text([x - back, y].map(pixel), text, colour));
    }

    pub fn image(&mut self, left: f32, top: f32, width: usize, pixels: Vec<Colour>) {
        self.marks.push(Mark::Image([pixel(left), pixel(top), width], pixels));
    }

    pub fn png(&self, height: usize) -> io::Result<Vec<u8>> {
        let mut pixels = vec![WHITE; self.width * height];
        let mut paint = |x: usize, y: usize, colour: Colour, cover: u8| {
            if let Some(pixel) = pixels.get_mut(y * self.width + x).filter(|_| x < self.width) {
                *pixel = blend(*pixel, colour, f32::from(cover) / 255.0);
            }
        };
        for mark in &self.marks {
            match mark {
                &Mark::Fill([left, top, width, height], colour) => {
                    for index in 0..width * height {
                        paint(left + index % width, top + index / width, colour, 255);
                    }
                }
                Mark::Image([left, top, width], image) => {
                    for (index, &colour) in image.iter().enumerate() {
                        paint(left + index % width, top + index / width, colour, 255);
                    }
                }
                Mark::Text([left, middle], text, colour) => {
                    let raster = |character| get_raster(character, FONT.0, FONT.1);
                    let glyphs = text.chars().filter_map(|c| raster(c).or(raster('\u{fffd}')));
                    for (place, glyph) in glyphs.enumerate() {
                        let (width, top) =
                            (glyph.width(), middle.saturating_sub(glyph.height() / 2));
                        for (index, &cover) in glyph.pixels().iter().enumerate() {
                            paint(
                                left + place * width + index % width,
                                top + index / width,
                                *colour,
                                cover,
                            );
                        }
                    }
                }
            }
        }
        png_file::encode(self.width, Pixels::Colours(&pixels))
    }

    pub fn svg(&self, height: usize) -> io::Result<Vec<u8>> {
        let (mut svg, width) = (Vec::new(), self.width);
        let hex = |&[red, green, blue]: &Colour| format!("#{red:02x}{green:02x}{blue:02x}");
        writeln!(
            svg,
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" font-family="monospace" font-size="11.6" shape-rendering="crispEdges">
<rect width="{width}" height="{height}" fill="white"/>"#
        )?;
        for mark in &self.marks {
            match mark {
                Mark::Fill([x, y, width, height], colour) => {
                    let fill = hex(colour);
                    writeln!(
                        svg,
                        r#"<rect x="{x}" y="{y}" width="{width}" height="{height}" fill="{fill}"/>"#
                    )
                }
                Mark::Text([x, y], text, colour) => {
                    let text = text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
                    writeln!(
                        svg,
                        r#"<text x="{x}" y="{y}" dy="4" fill="{}">{text}</text>"#,
                        hex(colour)
                    )
                }
                Mark::Image([x, y, width], pixels) => {
                    let (height, data) = (
                        pixels.len() / width,
                        BASE64_STANDARD.encode(png_file::encode(*width, Pixels::Colours(pixels))?),
                    );
                    writeln!(
                        svg,
                        r#"<image x="{x}" y="{y}" width="{width}" height="{height}" href="data:image/png;base64,{data}"/>"#
                    )
                }
            }?;
        }
        writeln!(svg, "</svg>")?;
        Ok(svg)
    }
}

fn blend(from: Colour, to: Colour, share: f32) -> Colour {
    let mix = |from: u8, to: u8| f32::from(from) + share * (f32::from(to) - f32::from(from));
    std::array::from_fn(|channel| (mix(from[channel], to[channel]) + 0.5) as u8)
}

fn pixel(place: f32) -> usize {
    place.round() as usize
}
