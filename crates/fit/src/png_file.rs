//! Encodes a picture as PNG.
//!
//! The calibration report and the command's `--plot` share this. It is not a stable interface.

use std::io;

/// The pixels of a picture, row by row from the top. A colour is red, green and blue.
#[derive(Clone, Copy, Debug)]
pub enum Pixels<'a> {
    /// The colour of each pixel.
    Colours(&'a [[u8; 3]]),
    /// Few colours, which take less room.
    Indexed {
        /// The place of each pixel's colour in the palette.
        indices: &'a [u8],
        /// At most 256 colours.
        palette: &'a [[u8; 3]],
    },
}

/// The bytes of the file.
///
/// # Errors
/// If there are no pixels, or they do not fill whole rows.
pub fn encode(width: usize, pixels: Pixels<'_>) -> io::Result<Vec<u8>> {
    let (count, data) = match pixels {
        Pixels::Colours(colours) => (colours.len(), colours.as_flattened()),
        Pixels::Indexed { indices, .. } => (indices.len(), indices),
    };
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, width as u32, (count / width.max(1)) as u32);
    match pixels {
        Pixels::Colours(_) => encoder.set_color(png::ColorType::Rgb),
        Pixels::Indexed { palette, .. } => {
            encoder.set_color(png::ColorType::Indexed);
            encoder.set_palette(palette.as_flattened());
        }
    }
    let mut writer = encoder.write_header()?;
    writer.write_image_data(data)?;
    writer.finish()?;
    Ok(bytes)
}
