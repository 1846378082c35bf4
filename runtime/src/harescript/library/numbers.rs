//! Numbers to and from text, and `wh::float`.

use super::prelude::*;

pub fn abs(value: &Variant) -> Result<Variant> {
    Ok(if value.order(0)?.is_lt() { value.times(-1)?.into() } else { value.clone() })
}

/// With a seed, the numbers are WebHare's.
pub fn random(script: &dyn Context, least: i32, most: i32) -> i32 {
    let vm = script.vm();
    let Some(mut seed) = vm.seed.get().filter(|_| least <= most) else {
        return vm.random.borrow_mut().i32(least..=most.max(least));
    };
    let mut below = |limit: i32| {
        seed = seed.wrapping_mul(0xBB40_E62D_u32 as i32).wrapping_add(0xA205_B44D_u32 as i32);
        seed = seed.wrapping_add(if seed >= -5 { 5 } else { 0 });
        vm.seed.set(Some(seed));
        ((seed >> 13) & 0x0FFF_FFFF).checked_rem(limit).unwrap_or(0)
    };
    let count = most.wrapping_sub(least).wrapping_add(1);
    if count < 65_000 {
        return least + below(count);
    }
    // One draw has too few bits, so two are combined.
    let base = (count - 1).isqrt() + 1;
    loop {
        let number = i64::from(below(base) * base) + i64::from(below(base));
        if number < count.into() {
            return least + number as i32;
        }
    }
}

/// Gives the earlier seed. -1 stands for none.
pub fn seed_randomizer(script: &dyn Context, seed: i32) -> i32 {
    script.vm().seed.replace(Some(seed).filter(|&seed| seed != -1)).unwrap_or(-1)
}

fn check_radix(radix: i32) -> Result<u32> {
    if (2..=36).contains(&radix) {
        Ok(radix as u32)
    } else {
        fatal(format!("a radix must be from 2 to 36, not {radix}"))
    }
}

/// In any radix but 10, a negative number shows its 64 bits.
pub fn to_string(value: i64, radix: i32) -> Result<Text> {
    if radix == 10 {
        return Ok(itoa::Buffer::new().format(value).into());
    }
    let radix = u64::from(check_radix(radix)?);
    let rests = std::iter::successors(Some(value as u64), |rest| {
        Some(rest / radix).filter(|&rest| rest > 0)
    });
    let mut digits: Vec<u8> = rests
        .map(|rest| b"0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ"[(rest % radix) as usize])
        .collect();
    digits.reverse();
    Ok(digits.into())
}

/// A number that is too large wraps.
fn read_integer(text: &[u8], radix: u32) -> Option<i64> {
    let (sign, digits) = match text {
        [b'-', digits @ ..] => (-1, digits),
        [b'+', digits @ ..] | digits => (1, digits),
    };
    digits.first()?;
    digits.iter().try_fold(0_i64, |all, &digit| {
        let digit = i64::from(char::from(digit).to_digit(radix)?);
        Some(all.wrapping_mul(radix.into()).wrapping_add(sign * digit))
    })
}

pub fn to_integer64(text: &[u8], fallback: i64, radix: i32) -> Result<i64> {
    Ok(read_integer(text, check_radix(radix)?).unwrap_or(fallback))
}

pub fn to_integer(text: &[u8], fallback: i32, radix: i32) -> Result<i32> {
    Ok(read_integer(text, check_radix(radix)?).map_or(fallback, |number| number as i32))
}

pub fn to_float(text: &[u8], fallback: f64) -> f64 {
    let text =
        if text.contains(&b'.') { lossy(text).into_owned() } else { lossy(text).replace(',', ".") };
    text.parse().ok().filter(|number: &f64| number.is_finite()).unwrap_or(fallback)
}

/// The fewest digits that tell a float from all others, and the power of ten of the first.
fn significant_digits(value: f64) -> (String, i32) {
    let spelled = format!("{:e}", value.abs());
    let (digits, exponent) = spelled.split_once('e').unwrap_or(("0", "0"));
    (digits.replace('.', ""), exponent.parse().unwrap_or(0))
}

/// Halves go away from zero.
pub fn format_float(value: f64, decimals: i32) -> Text {
    if !value.is_finite() {
        return value.to_string().into();
    }
    let decimals = if (0..=20).contains(&decimals) { decimals as usize } else { 20 };
    let (digits, exponent) = significant_digits(value);
    // A leading zero leaves room for a carry.
    let whole = exponent.max(0) as usize + 2;
    let mut digits =
        format!("{}{digits}", "0".repeat((-exponent).max(0) as usize + 1)).into_bytes();
    digits.resize(whole + decimals + 1, b'0');
    if digits.pop() >= Some(b'5') {
        let last = digits.iter().rposition(|&digit| digit != b'9').unwrap_or(0);
        digits[last] += 1;
        digits[last + 1..].fill(b'0');
    }
    let sign = if value < 0.0 { "-" } else { "" };
    let (whole, fraction) = digits.split_at(whole);
    let point = if decimals > 0 { "." } else { "" };
    [sign.as_bytes(), whole.strip_prefix(b"0").unwrap_or(whole), point.as_bytes(), fraction]
        .concat()
        .into()
}

pub fn format_money(
    value: Money,
    decimals: i32,
    decimal_mark: &[u8],
    thousands_mark: &[u8],
    rounds: bool,
) -> Text {
    let decimals = if (0..=5).contains(&decimals) { decimals as usize } else { 5 };
    let step = if rounds { 10_u64.pow(5 - decimals as u32) } else { 1 };
    let units = (value.units().unsigned_abs() + step / 2) / step * step;
    let digits = format!("{units:06}");
    let (whole, fraction) = digits.split_at(digits.len() - 5);
    let fraction = &fraction[..fraction.trim_end_matches('0').len().max(decimals)];
    let whole = Vec::from_iter(whole.as_bytes().rchunks(3).rev()).join(thousands_mark);
    let (sign, mark) = (
        if value.units() < 0 { "-" } else { "" },
        if fraction.is_empty() { &[] } else { decimal_mark },
    );
    [sign.as_bytes(), &whole, mark, fraction.as_bytes()].concat().into()
}

/// The last `.` or `,` marks the decimals, and the other one thousands.
pub fn to_money(text: &[u8], fallback: Money) -> Money {
    let text = lossy(text);
    let digits = text.strip_prefix(['-', '+']).unwrap_or(&text);
    let (whole, fraction) = digits.rsplit_once(['.', ',']).unwrap_or((digits, ""));
    let groups =
        Vec::from_iter(whole.split(if digits[whole.len()..].starts_with(',') { '.' } else { ',' }));
    let all = groups.concat() + fraction;
    if all.is_empty()
        || !all.bytes().all(|byte| byte.is_ascii_digit())
        || groups[1..].iter().any(|group| group.len() != 3)
    {
        return fallback;
    }
    let units = format!("{}{fraction:0<6.6}", groups.concat())
        .parse()
        .map(|tenths: i128| (tenths + 5) / 10);
    let units = units
        .ok()
        .and_then(|units| i64::try_from(if text.starts_with('-') { -units } else { units }).ok());
    units.map_or(fallback, Money::from_units)
}

pub fn round_to_multiple(value: &Variant, unit: &Variant, mode: &[u8]) -> Result<Variant> {
    Ok(match (value, unit) {
        (&Variant::Integer(value), &Variant::Integer(unit)) => {
            (rounded(value.into(), unit.into(), mode)? as i32).into()
        }
        (&Variant::Integer64(value), &Variant::Integer64(unit)) => {
            rounded(value, unit, mode)?.into()
        }
        (Variant::Money(value), Variant::Money(unit)) => {
            Money::from_units(rounded(value.units(), unit.units(), mode)?).into()
        }
        _ => return throw("The value and the unit must both be INTEGER, INTEGER64 or MONEY"),
    })
}

fn rounded(value: i64, unit: i64, mode: &[u8]) -> Result<i64> {
    let direction = mode.strip_prefix(b"half-");
    let is_outward = match direction.unwrap_or(mode) {
        b"none" if direction.is_none() => return Ok(value),
        b"toward-zero" => false,
        b"toward-infinity" => true,
        b"up" => value > 0,
        b"down" => value < 0,
        _ => return fatal(format!("there is no rounding mode '{}'", lossy(mode))),
    };
    let rest = value.remainder(unit)?;
    let (behind, ahead) = (rest.unsigned_abs(), unit.unsigned_abs() - rest.unsigned_abs());
    let is_outward =
        if direction.is_some() && behind != ahead { ahead < behind } else { is_outward };
    Ok((value - rest).wrapping_add(if is_outward {
        unit.wrapping_abs().wrapping_mul(rest.signum())
    } else {
        0
    }))
}

/// It truncates, where `INTEGER(value)` floors.
pub fn float_to_integer(value: f64) -> i32 {
    value as i64 as i32
}

#[inline]
fn checked(is_defined: bool, result: f64, name: &str) -> Result<f64> {
    if is_defined && result.is_finite() {
        Ok(result)
    } else {
        Err(no_result(is_defined && !result.is_nan(), name))
    }
}

#[cold]
fn no_result(is_defined: bool, name: &str) -> Halt {
    Halt::fatal(match is_defined {
        true => format!("the result of {name} is too large for a FLOAT"),
        false => format!("{name} is not defined for this value"),
    })
}

macro_rules! total {
    ($($name:ident)*) => {$(
        #[inline]
        pub fn $name(value: f64) -> f64 {
            value.$name()
        }
    )*};
}

macro_rules! partial {
    ($($name:ident($($parameter:ident),*) $is_defined:expr => $result:expr;)*) => {$(
        #[inline]
        pub fn $name($($parameter: f64),*) -> Result<f64> {
            checked($is_defined, $result, stringify!($name))
        }
    )*};
}

total!(floor ceil sin cos tan atan tanh);

partial! {
    sqrt(x) true => x.sqrt();
    asin(x) true => x.asin();
    acos(x) true => x.acos();
    sinh(x) true => x.sinh();
    cosh(x) true => x.cosh();
    exp(x) true => x.exp();
    log(x) x > 0.0 => x.ln();
    log10(x) x > 0.0 => x.log10();
    pow(x, y) x != 0.0 || y > 0.0 => x.powf(y);
    atan2(y, x) x != 0.0 || y != 0.0 => y.atan2(x);
    fmod(x, y) true => x % y;
}

pub fn ldexp(mantissa: f64, exponent: i32) -> Result<f64> {
    checked(
        true,
        mantissa * 2_f64.powi(exponent / 2) * 2_f64.powi(exponent - exponent / 2),
        "ldexp",
    )
}

pub fn modf(value: f64) -> Record {
    Record::of(&["INTPART", "FRACPART"], [value.trunc().into(), value.fract().into()])
}

pub fn frexp(value: f64) -> Record {
    let (mut mantissa, mut exponent) = (value, 0);
    while mantissa.is_finite() && mantissa != 0.0 && !(0.5..1.0).contains(&mantissa.abs()) {
        let step = if mantissa.abs() < 0.5 { -1 } else { 1 };
        (mantissa, exponent) = (mantissa / 2_f64.powi(step), exponent + step);
    }
    Record::of(&["MANTISSA", "EXPONENT"], [mantissa.into(), exponent.into()])
}
