//! A frame as a file.

use std::io;
use std::num::NonZeroU8;

use font8x8::{BASIC_FONTS, LATIN_FONTS, UnicodeFonts};

use crate::screen::{character, colour};
use crate::{Console, Screen};

/// The font is 8 by 8, and each of its rows is drawn twice.
const GLYPH_SIZE: (usize, usize) = (8, 16);
const INK: u8 = 0b1111_1111;
const PAPER: u8 = 0;
const MOST_PIXELS: usize = 1 << 27;

impl Console {
    /// The text screen, a line for each row and without blanks at its end; or else the graphic screen's bytes in hex.
    pub fn to_text(&self, memory: &[u8]) -> String {
        let show = |line: &[u8]| match self.text {
            Some(_) => line.iter().map(|&byte| character(byte)).collect::<String>(),
            None => line.iter().map(|byte| format!("{byte:02X} ")).collect(),
        };
        let lines = self.text.or(self.graphic).into_iter().flat_map(|screen| screen.lines(memory));
        lines.map(|line| show(line).trim_end_matches(' ').to_owned() + "\n").collect()
    }

    /// Refuses a PNG that would be too large.
    #[doc(hidden)]
    pub fn check_scale(&self, scale: NonZeroU8) -> io::Result<()> {
        let cells = |screen: Screen| screen.end().distance_from(screen.address()) as usize;
        let dots = self.graphic.map(cells).or(self.text.map(|screen| cells(screen) * GLYPH_SIZE.0 * GLYPH_SIZE.1));
        match dots.unwrap_or(0).saturating_mul(usize::from(scale.get()).pow(2)) {
            0..=MOST_PIXELS => Ok(()),
            _ => Err(io::Error::other(format!(
                "the picture would have more than {MOST_PIXELS} pixels; choose a smaller scale"
            ))),
        }
    }

    /// The graphic screen, or else the text screen, as a PNG file with `scale` dots across each pixel.
    pub fn to_png(&self, memory: &[u8], scale: NonZeroU8) -> io::Result<Vec<u8>> {
        self.check_scale(scale)?;
        let rows: Vec<Vec<u8>> = match (self.graphic, self.text) {
            (Some(screen), _) => screen.lines(memory).map(Vec::from).collect(),
            (None, text) => text.map_or(Vec::new(), |screen| print(screen, memory)),
        };
        let scale = usize::from(scale.get());
        let (width, height) = (rows.first().map_or(0, Vec::len) * scale, rows.len() * scale);
        let mut dots = Vec::with_capacity(3 * width * height);
        for row in rows {
            dots.extend(
                row.into_iter().flat_map(|pixel| colour(pixel).repeat(scale)).collect::<Vec<_>>().repeat(scale),
            );
        }
        let mut file = Vec::new();
        let mut encoder = png::Encoder::new(&mut file, width as u32, height as u32);
        encoder.set_color(png::ColorType::Rgb);
        let mut writer = encoder.write_header()?;
        writer.write_image_data(&dots).and_then(|()| writer.finish())?;
        Ok(file)
    }
}

/// Rows of pixels.
fn print(screen: Screen, memory: &[u8]) -> Vec<Vec<u8>> {
    let glyph = |&byte: &u8| BASIC_FONTS.get(character(byte)).or(LATIN_FONTS.get(character(byte))).unwrap_or_default();
    let row_of = |glyphs: &[[u8; 8]], y: usize| {
        let pixels = |bits: u8| (0..GLYPH_SIZE.0).map(move |x| if bits >> x & 1 == 1 { INK } else { PAPER });
        glyphs.iter().flat_map(|glyph| pixels(glyph[y / 2])).collect()
    };
    let lines = screen.lines(memory).map(|line| line.iter().map(glyph).collect::<Vec<_>>());
    lines.flat_map(|glyphs| (0..GLYPH_SIZE.1).map(move |y| row_of(&glyphs, y))).collect()
}
