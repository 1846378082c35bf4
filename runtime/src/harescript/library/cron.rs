//! GetNextCronTime.

use super::dates::{Parts, add_time_to_date, get_day_count, make_date_from_day_count};
use super::numbers::to_integer;
use super::prelude::*;
use std::ops::RangeInclusive;

const MINUTE: i64 = 60_000;
/// The longest wait is for a 29 February.
const MAX_DAYS: usize = 8 * 366;

/// The values that a field of a mask allows, as bits. `*` has none.
#[derive(Clone, Copy)]
struct Field(Option<u64>);

impl Field {
    fn parse(text: &str, range: RangeInclusive<i32>, title: &str) -> Result<Field> {
        let number = |text: &str| to_integer(text.trim().as_bytes(), -1, 10);
        let value = |item: &str| match number(item)? {
            value if range.contains(&value) => Ok(value),
            _ if item == text => throw(format!("Invalid value '{item}' for {title}")),
            _ => throw(format!("Invalid value '{item}' in '{text}' for {title}")),
        };
        let values: Vec<i32> = match text.split_once('/') {
            _ if text == "*" => return Ok(Field(None)),
            // WebHare ignores the character before the slash.
            Some((start, step)) if !step.is_empty() && !text.contains(',') => match number(step)? {
                size @ 1.. if start.len() == 1 && size <= *range.end() => {
                    range.step_by(size as usize).collect()
                }
                _ => return throw(format!("Invalid step size '{step}' for {title}")),
            },
            _ => text.split(',').map(value).collect::<Result<_>>()?,
        };
        Ok(Field(Some(values.iter().fold(0, |bits, value| bits | 1 << value))))
    }

    fn allows(self, value: i32) -> bool {
        self.0.is_none_or(|bits| bits >> value & 1 == 1)
    }
}

/// The first whole minute after `moment` that fits the mask.
pub fn get_next_cron_time(moment: DateTime, mask: &[u8]) -> Result<DateTime> {
    let mask = lossy(mask);
    let fields = Vec::from_iter(mask.trim().split(' ').filter(|field| !field.is_empty()));
    let [minutes, hours, days, months, weekdays] = fields[..] else {
        return throw("Invalid cron mask - doesn't consist of 5 components");
    };
    let earliest = add_time_to_date(MINUTE - moment.0 % MINUTE, moment)?;
    let minutes = Field::parse(minutes, 0..=59, "minute")?;
    let hours = Field::parse(hours, 0..=23, "hour")?;
    let days = Field::parse(days, 1..=31, "day of month")?;
    let months = Field::parse(months, 1..=12, "month")?;
    let weekdays = Field::parse(weekdays, 0..=7, "day of week")?;
    let fits = |&date: &DateTime| {
        let Parts { month, day, weekday, .. } = Parts::of(date);
        // Sunday is both 0 and 7.
        let by_weekday = weekdays.allows(weekday) || weekdays.allows(weekday % 7);
        months.allows(month)
            && match (days.0, weekdays.0) {
                (Some(_), Some(_)) => days.allows(day) || by_weekday,
                _ => days.allows(day) && by_weekday,
            }
    };
    let times = (0..24 * 60).filter(|time| hours.allows(time / 60) && minutes.allows(time % 60));
    let dates = (get_day_count(earliest)..=i32::MAX).take(MAX_DAYS).map(make_date_from_day_count);
    let mut moments = dates.filter(fits).flat_map(|date| {
        times.clone().map(move |time| DateTime(date.0 + i64::from(time) * MINUTE))
    });
    moments
        .find(|&next| next >= earliest)
        .map_or_else(|| throw("Invalid cron mask - no date matches that criteria"), Ok)
}
