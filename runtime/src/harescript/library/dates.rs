//! The calendar. Its years run into the millions, which is beyond the usual crates.

use super::options::validate_options;
use super::prelude::*;
use std::time::{SystemTime, UNIX_EPOCH};

const DAY: i64 = DateTime::DAY;

#[derive(Clone, Copy)]
pub(super) struct Parts {
    pub year: i32,
    pub month: i32,
    pub day: i32,
    pub day_of_year: i32,
    /// From 1 for Monday.
    pub weekday: i32,
    pub hour: i32,
    pub minute: i32,
    pub second: i32,
    pub millis: i32,
}

fn days_before(year: i32) -> i64 {
    let past = i64::from(year) - 1;
    past * 365 + past / 4 - past / 100 + past / 400
}

impl Parts {
    pub fn of(moment: DateTime) -> Parts {
        let (days, time) = (i64::from(get_day_count(moment)), get_msecond_count(moment));
        let guess = (days * 400 / 146_097) as i32;
        let year = (guess..=guess + 2).rfind(|&year| days_before(year) < days).unwrap_or(0);
        let day_of_year = (days - days_before(year)) as i32;
        let (mut month, mut day) = (1, day_of_year);
        while day > get_month_length(month, year) {
            (day, month) = (day - get_month_length(month, year), month + 1);
        }
        let weekday = ((days - 1) % 7) as i32 + 1;
        Parts {
            year,
            month,
            day,
            day_of_year,
            weekday,
            hour: time / 3_600_000,
            minute: time / 60_000 % 60,
            second: time / 1000 % 60,
            millis: time % 1000,
        }
    }

    /// The year and the week, as ISO 8601 counts them: by the week's Thursday.
    pub fn week(&self) -> (i32, i32) {
        let length = |year| 337 + get_month_length(2, year);
        let (year, thursday) = match self.day_of_year + 4 - self.weekday {
            day if day < 1 => (self.year - 1, day + length(self.year - 1)),
            day if day > length(self.year) => (self.year + 1, day - length(self.year)),
            day => (self.year, day),
        };
        (year, (thursday + 6) / 7)
    }
}

/// Gives nothing for a day outside DATETIME's range. A day past the month's end runs on into the next.
pub(super) fn day_count(year: i32, month: i32, day: i32) -> Option<i64> {
    let earlier_months: i32 = (1..month).map(|month| get_month_length(month, year)).sum();
    let days = days_before(year) + i64::from(earlier_months + day);
    (1..=i32::MAX.into()).contains(&days).then_some(days)
}

fn overflow<T>() -> Result<T> {
    throw("Date overflow")
}

fn checked_date(year: i32, month: i32, day: i32, millis: i32) -> Result<DateTime> {
    let moment = |days| Ok(DateTime(days * DAY + i64::from(millis)));
    day_count(year, month, day).map_or_else(overflow, moment)
}

pub fn get_current_date_time() -> DateTime {
    DateTime::from_unix_millis(
        SystemTime::now().duration_since(UNIX_EPOCH).map_or(0, |since| since.as_millis() as i64),
    )
}

pub fn get_month_length(month: i32, year: i32) -> i32 {
    match month {
        2 => 28 + i32::from(year % 4 == 0 && (year % 100 != 0 || year % 400 == 0)),
        4 | 6 | 9 | 11 => 30,
        _ => 31,
    }
}

pub fn make_date(year: i32, month: i32, day: i32) -> Result<DateTime> {
    make_date_time(year, month, day, 0, 0, 0, 0)
}

/// Gives -1 for a time that does not exist.
pub fn make_time(hour: i32, minute: i32, second: i32, millis: i32) -> i32 {
    let parts = [(hour, 24), (minute, 60), (second, 60), (millis, 1000)];
    parts
        .into_iter()
        .try_fold(0, |all, (part, size)| (0..size).contains(&part).then(|| all * size + part))
        .unwrap_or(-1)
}

/// Gives the default for a moment that does not exist.
pub fn make_date_time(
    year: i32,
    month: i32,
    day: i32,
    hour: i32,
    minute: i32,
    second: i32,
    millis: i32,
) -> Result<DateTime> {
    let time = make_time(hour, minute, second, millis);
    if time < 0
        || year < 1
        || !(1..=12).contains(&month)
        || !(1..=get_month_length(month, year)).contains(&day)
    {
        return Ok(DateTime::default());
    }
    checked_date(year, month, day, time)
}

/// Gives the default if either part is out of range.
pub fn make_date_from_parts(days: i32, millis: i32) -> DateTime {
    let is_valid = days >= 0 && (0..DAY).contains(&millis.into());
    DateTime(if is_valid { i64::from(days) * DAY + i64::from(millis) } else { 0 })
}

pub fn make_date_from_day_count(days: i32) -> DateTime {
    make_date_from_parts(days, 0)
}

pub fn get_day_count(moment: DateTime) -> i32 {
    (moment.0 / DAY) as i32
}

pub fn get_msecond_count(moment: DateTime) -> i32 {
    (moment.0 % DAY) as i32
}

pub fn get_unix_timestamp_msecs(moment: DateTime) -> i64 {
    if moment.is_default() { 0 } else { moment.unix_millis() }
}

pub fn get_unix_timestamp(moment: DateTime) -> i32 {
    (get_unix_timestamp_msecs(moment) / 1000) as i32
}

pub fn unpack_date_time(moment: DateTime) -> Record {
    if moment.is_default() {
        return Record::default();
    }
    let parts = Parts::of(moment);
    let Parts { year, month, day, day_of_year, weekday, hour, minute, second, millis } = parts;
    let (week_year, week) = parts.week();
    let names = &[
        "YEAR",
        "MONTH",
        "WEEK",
        "YEAROFWEEK",
        "DAYOFYEAR",
        "DAYOFMONTH",
        "DAYOFWEEK",
        "HOUR",
        "MINUTE",
        "SECOND",
        "MSECOND",
    ];
    let values =
        [year, month, week, week_year, day_of_year, day, weekday, hour, minute, second, millis];
    Record::of(names, values.map(Variant::from))
}

pub fn add_time_to_date(millis: i64, moment: DateTime) -> Result<DateTime> {
    Some(moment.0.saturating_add(millis))
        .filter(|sum| (0..=DateTime::MAX.0).contains(sum))
        .map_or_else(overflow, |sum| Ok(DateTime(sum)))
}

pub fn add_days_to_date(days: i32, moment: DateTime) -> Result<DateTime> {
    add_time_to_date(i64::from(days) * DAY, moment)
}

/// A day that the month lacks becomes the first of the next, unless `roundforward` is off.
pub fn add_months_to_date(months: i32, moment: DateTime, options: &Record) -> Result<DateTime> {
    let defaults = Record::of(&["ROUNDFORWARD"], [true.into()]);
    let options = validate_options(&defaults, options, &Record::default())?;
    add_months(months, moment, options.cell("ROUNDFORWARD")?.cast()?)
}

pub fn add_years_to_date(years: i32, moment: DateTime, options: &Record) -> Result<DateTime> {
    add_months_to_date(years.saturating_mul(12), moment, options)
}

fn add_months(months: i32, moment: DateTime, rounds_forward: bool) -> Result<DateTime> {
    if moment.is_default() {
        return Ok(moment);
    }
    let parts = Parts::of(moment);
    let months = (parts.year * 12 + parts.month - 1).saturating_add(months);
    let (year, month) = (months / 12, months % 12 + 1);
    let day = parts.day.min(get_month_length(month, year) + i32::from(rounds_forward));
    checked_date(year, month, day, get_msecond_count(moment))
}

/// The parts are added in the order of their cells.
fn add_duration(duration: &Record, moment: DateTime, sign: i32) -> Result<DateTime> {
    duration.cells().try_fold(moment, |moment, (name, amount)| {
        let months =
            |unit| add_months(amount.cast::<i32>()?.saturating_mul(sign * unit), moment, true);
        let unit = match name {
            b"YEARS" => return months(12),
            b"MONTHS" => return months(1),
            b"WEEKS" => 7 * DAY,
            b"DAYS" => DAY,
            b"HOURS" => 3_600_000,
            b"MINUTES" => 60_000,
            b"SECONDS" => 1000,
            b"MILLISECONDS" => 1,
            _ => return Ok(moment),
        };
        add_time_to_date(amount.cast::<i64>()?.saturating_mul(unit * i64::from(sign)), moment)
    })
}

pub fn add_duration_to_date(duration: &Record, moment: DateTime) -> Result<DateTime> {
    add_duration(duration, moment, 1)
}

pub fn subtract_duration_from_date(duration: &Record, moment: DateTime) -> Result<DateTime> {
    add_duration(duration, moment, -1)
}

/// The first Sunday after the Gregorian calendar's first full moon of spring.
fn easter(year: i32) -> Result<DateTime> {
    if year < 1 {
        return Ok(DateTime::default());
    }
    let (cycle, century) = (year % 19, year / 100);
    let days = (19 * cycle + 15 + century - century / 4 - (8 * century + 13) / 25).rem_euclid(30);
    let full_moon = add_days_to_date(
        days - i32::from(days == 29 || days == 28 && cycle > 10),
        make_date(year, 3, 21)?,
    )?;
    add_days_to_date(7 - Parts::of(full_moon).weekday % 7, full_moon)
}

pub fn get_yearly_holiday(year: i32, holiday: &[u8]) -> Result<DateTime> {
    let on = |month, day| make_date(year, month, day);
    match holiday {
        b"easter" => easter(year),
        b"ascensionday" => add_days_to_date(39, easter(year)?),
        b"pentecost" => add_days_to_date(49, easter(year)?),
        b"christmas" => on(12, 25),
        b"newyear" => on(1, 1),
        b"newyearseve" => on(12, 31),
        b"nl-kingsday" => on(4, if Parts::of(on(4, 27)?).weekday == 7 { 26 } else { 27 }),
        _ => throw(format!("Unknown holiday '{}'", lossy(holiday))),
    }
}

pub fn get_rounded_date_time(moment: DateTime, precision: i32) -> Result<DateTime> {
    if moment == DateTime::MAX {
        Ok(moment)
    } else {
        Ok(DateTime(moment.0 - i64::from(get_msecond_count(moment).remainder(precision)?)))
    }
}

pub fn get_date_time_difference(earlier: DateTime, later: DateTime) -> Record {
    if earlier.is_default() || later.is_default() {
        return Record::default();
    }
    let (total, from, to) = (later.0 - earlier.0, Parts::of(earlier), Parts::of(later));
    let years = to.year
        - from.year
        - i32::from(to.year > from.year && (to.month, to.day) < (from.month, from.day));
    Record::of(
        &["DAYS", "MSECS", "YEARS", "TOTALMSECS"],
        [((total / DAY) as i32).into(), ((total % DAY) as i32).into(), years.into(), total.into()],
    )
}

/// At most a day, either way.
pub fn get_msecs_difference(earlier: DateTime, later: DateTime) -> i32 {
    if earlier.is_default() || later.is_default() {
        0
    } else {
        (later.0 - earlier.0).clamp(-DAY, DAY) as i32
    }
}

/// It has the time of day of `moment`. 29 February runs on into March.
pub fn get_next_anniversary(origin: DateTime, moment: DateTime) -> Result<DateTime> {
    if origin.is_default() || moment.is_default() {
        return Ok(DateTime::default());
    }
    let (origin, year) = (Parts::of(origin), Parts::of(moment).year);
    let in_year = |year| checked_date(year, origin.month, origin.day, get_msecond_count(moment));
    match in_year(year) {
        Ok(anniversary) if anniversary >= moment => Ok(anniversary),
        _ => in_year(year + 1),
    }
}
