//! As much of the wire format of protocol buffers as PBF needs.

use super::damaged;
use crate::error::Result;

/// A field of a message.
#[derive(Clone, Copy)]
pub(super) enum Field<'a> {
    Number(u64),
    /// Text, a message, or packed numbers.
    Bytes(&'a [u8]),
}

/// Visits each field with its number.
pub(super) fn each_field<'a>(
    mut message: &'a [u8],
    mut visit: impl FnMut(usize, Field<'a>) -> Result<()>,
) -> Result<()> {
    while !message.is_empty() {
        let (number, field) =
            next_field(&mut message).ok_or_else(|| damaged("a field is cut short"))?;
        visit(number, field)?;
    }
    Ok(())
}

fn next_field<'a>(message: &mut &'a [u8]) -> Option<(usize, Field<'a>)> {
    let key = next_varint(message)?;
    let length = match key & 7 {
        0 => return Some(((key >> 3) as usize, Field::Number(next_varint(message)?))),
        1 => 8,
        2 => next_varint(message)?.try_into().ok()?,
        5 => 4,
        _ => return None,
    };
    Some(((key >> 3) as usize, Field::Bytes(message.split_off(..length)?)))
}

fn next_varint(bytes: &mut &[u8]) -> Option<u64> {
    let mut value = 0;
    for shift in (0..64).step_by(7) {
        let byte = *bytes.split_off_first()?;
        value |= u64::from(byte & 0x7f) << shift;
        if byte < 0x80 {
            return Some(value);
        }
    }
    None
}

/// The fields of a message that are numbered below `N`. Of a repeated one it has the last.
pub(super) struct Message<'a, const N: usize>([Option<Field<'a>>; N]);

impl<'a, const N: usize> Message<'a, N> {
    pub fn parse(bytes: &'a [u8]) -> Result<Self> {
        let mut fields = [None; N];
        each_field(bytes, |number, field| {
            if let Some(slot) = fields.get_mut(number) {
                *slot = Some(field);
            }
            Ok(())
        })?;
        Ok(Message(fields))
    }

    pub fn has(&self, field: usize) -> bool {
        self.0[field].is_some()
    }

    pub fn number(&self, field: usize) -> Option<u64> {
        match self.0[field]? {
            Field::Number(number) => Some(number),
            Field::Bytes(_) => None,
        }
    }

    /// It is empty if the field is absent.
    pub fn bytes(&self, field: usize) -> &'a [u8] {
        match self.0[field] {
            Some(Field::Bytes(bytes)) => bytes,
            _ => &[],
        }
    }

    /// The numbers of a packed field.
    pub fn packed(&self, field: usize) -> impl Iterator<Item = u64> + use<'a, N> {
        let mut bytes = self.bytes(field);
        let single = self.number(field);
        std::iter::from_fn(move || next_varint(&mut bytes)).chain(single)
    }

    /// The numbers of a packed field that stores their differences.
    pub fn sums(&self, field: usize) -> impl Iterator<Item = i64> + use<'a, N> {
        self.packed(field).scan(0i64, |sum, step| {
            *sum = sum.wrapping_add(signed(step));
            Some(*sum)
        })
    }
}

/// Undoes the zigzag encoding of a signed number.
pub(super) fn signed(number: u64) -> i64 {
    (number >> 1) as i64 ^ -((number & 1) as i64)
}
