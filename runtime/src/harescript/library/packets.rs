//! EncodePacket and DecodePacket.

use super::dates::make_date_from_parts;
use super::prelude::*;

#[derive(Clone, Copy, PartialEq)]
enum Count {
    One,
    Exactly(usize),
    /// `*`
    All,
    /// `?`
    InCell,
}

/// `name:code`, with a count.
struct Field<'a> {
    text: &'a [u8],
    name: Text,
    code: u8,
    count: Count,
}

impl Field<'_> {
    fn invalid<T>(&self) -> Result<T> {
        throw(format!("Invalid packet definition '{}'", lossy(self.text)))
    }

    /// The size of a number, and whether its high byte comes first.
    fn layout(&self) -> Result<(usize, bool)> {
        let size = match self.code {
            b'c' | b'C' | b'j' => 1,
            b's' | b'S' | b'n' | b'N' => 2,
            b'l' | b'L' | b'p' | b'P' | b'f' | b'g' => 4,
            b'b' | b'B' | b'd' | b'D' | b'F' | b'G' | b'h' | b'i' => 8,
            _ => return self.invalid(),
        };
        Ok((size, b"nNpPdDgGi".contains(&self.code)))
    }

    fn write(&self, value: &Variant, out: &mut Vec<u8>) -> Result {
        let (size, is_big) = self.layout()?;
        let bits = match (self.code, value) {
            (b'f' | b'g' | b'F' | b'G', Variant::Boolean(holds)) => {
                return self.write(&i32::from(*holds).into(), out);
            }
            (b'f' | b'g', _) => (value.cast::<f64>()? as f32).to_bits().into(),
            (b'F' | b'G', _) => value.cast::<f64>()?.to_bits(),
            (b'h' | b'i', _) => {
                let DateTime(millis) = value.cast()?;
                let (day, time) =
                    ((millis / DateTime::DAY) as u64, (millis % DateTime::DAY) as u64);
                if is_big { day << 32 | time } else { time << 32 | day }
            }
            (_, Variant::Boolean(holds)) => (*holds).into(),
            (b'j', _) => (value.cast::<i64>()? != 0).into(),
            _ => value.cast::<i64>()? as u64,
        };
        if is_big {
            out.extend(&bits.to_be_bytes()[8 - size..])
        } else {
            out.extend(&bits.to_le_bytes()[..size])
        }
        Ok(())
    }

    fn read(&self, bytes: &[u8], is_big: bool) -> Variant {
        let add = |all: u64, byte: &u8| all << 8 | u64::from(*byte);
        let bits = if is_big { bytes.iter().fold(0, add) } else { bytes.iter().rev().fold(0, add) };
        let (high, low) = ((bits >> 32) as i32, bits as i32);
        match self.code {
            b'f' | b'g' => f64::from(f32::from_bits(bits as u32)).into(),
            b'F' | b'G' => f64::from_bits(bits).into(),
            b'h' => make_date_from_parts(low, high).into(),
            b'i' => make_date_from_parts(high, low).into(),
            b'j' => (bits != 0).into(),
            b'c' => i32::from(bits as i8).into(),
            b's' | b'n' => i32::from(bits as i16).into(),
            _ if bytes.len() == 8 => (bits as i64).into(),
            _ => (bits as i32).into(),
        }
    }
}

fn fields(format: &[u8]) -> impl Iterator<Item = Result<Field<'_>>> {
    format.split(|&byte| byte == b',').map(|text| {
        let (name, rest) = text.split_at(memchr::memchr(b':', text).unwrap_or(text.len()));
        let field = Field {
            text,
            name: key(name.trim_ascii()),
            code: rest.get(1).copied().unwrap_or(0),
            count: Count::One,
        };
        let count = match rest.get(2..).unwrap_or_default() {
            b"" => Count::One,
            b"*" => Count::All,
            b"?" => Count::InCell,
            digits => lossy(digits)
                .parse::<u32>()
                .map_or_else(|_| field.invalid(), |count| Ok(Count::Exactly(count as usize)))?,
        };
        Ok(Field { count, ..field })
    })
}

pub fn encode_packet(format: &[u8], data: &Record) -> Result<Text> {
    let mut out = Vec::new();
    for field in fields(format) {
        let field = field?;
        let (value, start, filler) =
            (|| data.cell_named(&field.name), out.len(), if field.code == b'A' { b' ' } else { 0 });
        match (field.code, field.count) {
            (b'x', Count::One) => out.push(0),
            (b'x', Count::Exactly(count)) => out.resize(start + count, 0),
            (b'x', Count::InCell) => out.resize(start + value()?.cast::<i32>()?.max(0) as usize, 0),
            (b'@', Count::Exactly(position)) => out.resize(position, 0),
            (b'a' | b'A', count) | (b'r' | b'R', count @ (Count::All | Count::Exactly(_))) => {
                out.extend_from_slice(&value()?.cast::<Text>()?);
                match (field.code, count) {
                    (b'a' | b'A', Count::Exactly(count)) => out.resize(start + count, filler),
                    (b'a' | b'A', Count::All) => out.push(filler),
                    (_, Count::Exactly(count)) => out.truncate(start + count),
                    _ => {}
                }
                if field.code == b'R' {
                    out[start..].reverse();
                }
            }
            (_, Count::One) => field.layout().and_then(|_| field.write(value()?, &mut out))?,
            (_, count)
                if field.layout().is_ok()
                    && [Count::All, Count::Exactly(value()?.length()? as usize)]
                        .contains(&count) =>
            {
                value()?.elements()?.try_for_each(|element| field.write(&element, &mut out))?;
            }
            _ => return field.invalid(),
        }
    }
    Ok(out.into())
}

/// Gives the default record if the data does not fit the format.
pub fn decode_packet(format: &[u8], data: &[u8]) -> Result<Record> {
    let (mut record, mut at) = (Record::empty(), 0);
    for field in fields(format) {
        let (field, rest) = (field?, &data[at..]);
        let filler = if field.code == b'A' { b' ' } else { 0 };
        let length = match (field.code, field.count) {
            (b'@', Count::Exactly(position)) => {
                at = position.min(data.len());
                continue;
            }
            (b'x', Count::InCell | Count::All) => {
                rest.iter().take_while(|&&byte| byte == 0).count()
            }
            (b'a' | b'A', Count::All) => {
                memchr::memchr(filler, rest).map_or(usize::MAX, |end| end + 1)
            }
            (b'r' | b'R', Count::All) => rest.len(),
            (b'x' | b'a' | b'A' | b'r' | b'R', Count::Exactly(count)) => count,
            (b'x' | b'a' | b'A' | b'r' | b'R', Count::One) => 1,
            (_, count) => match (field.layout(), count) {
                (Ok((size, _)), Count::One) => size,
                (Ok((size, _)), Count::Exactly(count)) => size * count,
                (Ok((size, _)), Count::All) => rest.len() / size * size,
                _ => usize::MAX,
            },
        };
        let Some(bytes) = rest.get(..length) else { return Ok(Record::default()) };
        at += length;
        let value = match field.code {
            b'x' if field.count == Count::InCell => (length as i32).into(),
            b'x' if field.name.is_empty() && bytes.iter().all(|&byte| byte == 0) => continue,
            b'x' => return Ok(Record::default()),
            b'a' | b'A' => Text::from(
                &bytes[..bytes.iter().rposition(|&byte| byte != filler).map_or(0, |last| last + 1)],
            )
            .into(),
            b'r' => Text::from(bytes).into(),
            b'R' => Text::from(Vec::from_iter(bytes.iter().rev().copied())).into(),
            _ if field.count == Count::One => field.read(bytes, field.layout()?.1),
            _ => {
                let (size, is_big) = field.layout()?;
                field
                    .read(&[0; 8][..size], is_big)
                    .blank_array()
                    .refilled(bytes.chunks(size).map(|one| field.read(one, is_big)))?
            }
        };
        record.put(&field.name, value);
    }
    Ok(record.without(""))
}
