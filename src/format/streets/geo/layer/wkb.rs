//! Well-known binary, in ISO's form and in PostGIS's extended one.

use super::{Lines, MAX_DEPTH, curved, too_deep};
use crate::error::{Error, Result};
use crate::format::streets::geo::check_points;

// The flags that PostGIS adds to a geometry's type.
const HAS_Z: u32 = 1 << 31;
const HAS_M: u32 = 1 << 30;
const HAS_SRID: u32 = 1 << 29;

/// The lines of a geometry, and the EPSG code of its system if it states one.
pub(super) fn parse(bytes: &[u8]) -> Result<(Lines, Option<u32>)> {
    let mut reader =
        Reader { rest: bytes, is_little_endian: true, lines: Lines::new(), points: 0, srid: None };
    reader.geometry(0)?;
    Ok((reader.lines, reader.srid))
}

pub(super) fn damaged() -> Error {
    Error::input("the geometry is damaged", "export the layer again")
}

/// Reads through a geometry, and keeps its lines.
struct Reader<'a> {
    rest: &'a [u8],
    is_little_endian: bool,
    lines: Lines,
    /// The points and the parts so far.
    points: usize,
    srid: Option<u32>,
}

impl Reader<'_> {
    fn geometry(&mut self, depth: usize) -> Result<()> {
        if depth > MAX_DEPTH {
            return Err(too_deep());
        }
        self.is_little_endian = self.take::<1>()? == [1];
        let code = self.integer()?;
        if code & HAS_SRID != 0 {
            self.srid = Some(self.integer()?);
        }
        // ISO adds 1000 to the type for a height, 2000 for a measure and 3000 for both.
        let kind = (code & 0xffff) % 1000;
        let thousands = (code & 0xffff) / 1000;
        let extra_axes = (thousands.count_ones() + (code & (HAS_Z | HAS_M)).count_ones()) as usize;
        match kind {
            // A point.
            1 => self.skip(8 * (2 + extra_axes))?,
            // A line.
            2 => {
                let mut line = Vec::new();
                for _ in 0..self.count()? {
                    line.push([self.float()?, self.float()?]);
                    self.skip(8 * extra_axes)?;
                }
                self.lines.push(line);
            }
            // A polygon.
            3 => {
                for _ in 0..self.count()? {
                    let points = self.integer()? as usize;
                    self.skip(points.saturating_mul(8 * (2 + extra_axes)))?;
                }
            }
            // A collection, or a compound curve or multicurve, whose parts may all be straight.
            4..=7 | 9 | 11 => {
                for _ in 0..self.count()? {
                    self.geometry(depth + 1)?;
                }
            }
            8 | 10 | 12 => return Err(curved()),
            _ => return Err(damaged()),
        }
        Ok(())
    }

    /// A number of points or parts.
    fn count(&mut self) -> Result<usize> {
        let count = self.integer()? as usize;
        if count > self.rest.len() {
            return Err(damaged());
        }
        self.points += count;
        check_points(self.points).map(|()| count)
    }

    fn integer(&mut self) -> Result<u32> {
        let bytes = self.take()?;
        Ok(if self.is_little_endian {
            u32::from_le_bytes(bytes)
        } else {
            u32::from_be_bytes(bytes)
        })
    }

    fn float(&mut self) -> Result<f64> {
        let bytes = self.take()?;
        Ok(if self.is_little_endian {
            f64::from_le_bytes(bytes)
        } else {
            f64::from_be_bytes(bytes)
        })
    }

    fn take<const N: usize>(&mut self) -> Result<[u8; N]> {
        let (bytes, rest) = self.rest.split_first_chunk().ok_or_else(damaged)?;
        self.rest = rest;
        Ok(*bytes)
    }

    fn skip(&mut self, count: usize) -> Result<()> {
        self.rest = self.rest.get(count..).ok_or_else(damaged)?;
        Ok(())
    }
}
