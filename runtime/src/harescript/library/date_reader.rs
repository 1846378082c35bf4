//! Reads dates and durations.

use super::dates::{make_date, make_time};
use super::prelude::*;

const MONTHS: &str = "JAN FEB MAR APR MAY JUN JUL AUG SEP OCT NOV DEC";
/// With the hours that each is ahead of UTC.
const ZONES: [(&str, i32); 12] = [
    ("Z", 0),
    ("UTC", 0),
    ("UCT", 0),
    ("GMT", 0),
    ("EST", -5),
    ("EDT", -4),
    ("CST", -6),
    ("CDT", -5),
    ("MST", -7),
    ("MDT", -6),
    ("PST", -8),
    ("PDT", -7),
];
/// The last moment of JavaScript's dates, which stands for `MAX_DATETIME`.
const LATEST: i64 = 100_719_163 * DateTime::DAY - 1;

/// What is left of a text in upper case. Each method gives nothing if the text is wrong.
struct Reader<'a>(&'a str);

impl<'a> Reader<'a> {
    fn take(&mut self, wanted: impl Fn(&u8) -> bool) -> &'a str {
        let taken;
        (taken, self.0) = self.0.split_at(self.0.bytes().take_while(wanted).count());
        taken
    }

    fn skip(&mut self, marks: &[u8]) {
        self.take(|byte| marks.contains(byte));
    }

    fn eat(&mut self, mark: char) -> bool {
        self.0.strip_prefix(mark).map(|rest| self.0 = rest).is_some()
    }

    fn number(&mut self) -> Option<i32> {
        self.take(u8::is_ascii_digit).parse().ok()
    }

    fn two_digits(&mut self) -> Option<i32> {
        let (digits, rest) = self.0.split_at_checked(2)?;
        let number = Reader(digits).take(u8::is_ascii_digit).get(..2)?.parse().ok();
        self.0 = rest;
        number
    }

    /// The minutes or seconds of a time, which may be left out.
    fn next_part(&mut self) -> i32 {
        self.eat(':');
        self.two_digits().unwrap_or(0)
    }

    fn month(&mut self) -> Option<i32> {
        let name = self.take(u8::is_ascii_alphabetic);
        MONTHS.split(' ').zip(1..).find(|month| month.0 == name).map(|month| month.1)
    }

    /// One of two digits is from 1970 to 2069.
    fn short_year(&mut self) -> Option<i32> {
        self.number().map(|year| if year < 100 { 1970 + (year + 30) % 100 } else { year })
    }

    /// The milliseconds into a day. 24:00 is its end.
    fn time(&mut self) -> Option<i64> {
        let (hour, minute, second) = (self.two_digits()?, self.next_part(), self.next_part());
        let has_fraction = self.eat('.') || self.eat(',');
        let millis = if has_fraction { read_millis(self.take(u8::is_ascii_digit))? } else { 0 };
        match (hour, minute, second, millis) {
            (24, 0, 0, 0) => Some(DateTime::DAY),
            _ => Some(make_time(hour, minute, second, millis).into()).filter(|&time| time >= 0),
        }
    }

    /// The milliseconds that a zone is ahead of UTC.
    fn zone(&mut self) -> Option<i64> {
        self.skip(b" ");
        let is_behind = self.eat('-');
        let minutes = if is_behind || self.eat('+') {
            self.two_digits().filter(|&hours| hours < 24)? * 60 + self.next_part()
        } else {
            match self.take(u8::is_ascii_alphabetic) {
                "" => 0,
                name => ZONES.iter().find(|zone| zone.0 == name)?.1 * 60,
            }
        };
        Some(i64::from(if is_behind { -minutes } else { minutes }) * 60_000)
    }

    /// `1994-11-06T08:49:37Z` or `19941106T084937Z`, or the start of either.
    fn iso_8601(&mut self) -> Option<i64> {
        let digits = self.take(u8::is_ascii_digit);
        let day = if digits.len() >= 8 {
            let all: i64 = digits.parse().ok()?;
            day_start(
                (all / 10_000).try_into().ok()?,
                (all / 100 % 100) as i32,
                (all % 100) as i32,
            )?
        } else {
            let mut part = || {
                if self.0.is_empty() { Some(1) } else { self.eat('-').then(|| self.number())? }
            };
            day_start(digits.parse().ok()?, part()?, part()?)?
        };
        let time = if self.eat('T') || self.eat(' ') { self.time()? } else { 0 };
        Some(day + time - self.zone()?).filter(|_| self.0.is_empty())
    }

    /// `06 Nov 1994 08:49:37 GMT`, `06-Nov-94 08:49:37 GMT` or `06/Nov/1994:08:49:37 +0000`.
    fn day_first(&mut self) -> Option<i64> {
        let day = self.number()?;
        self.skip(b" \t-/");
        let month = self.month()?;
        self.skip(b" \t-/");
        let year = self.short_year()?;
        self.skip(b" \t,:");
        Some(day_start(year, month, day)? + self.time()? - self.zone().unwrap_or(0))
    }

    /// `Nov  6 08:49:37 1994`.
    fn month_first(&mut self) -> Option<i64> {
        let month = self.month()?;
        self.skip(b" ");
        let day = self.number()?;
        self.skip(b" ");
        let time = self.time()?;
        self.skip(b" ");
        Some(day_start(self.short_year()?, month, day)? + time)
    }

    fn moment(&mut self) -> Option<i64> {
        let has_weekday = !self.take(u8::is_ascii_alphabetic).is_empty();
        self.skip(if has_weekday { b", " } else { b"+" });
        match self.0.bytes().take_while(u8::is_ascii_digit).count() {
            0 if has_weekday => self.month_first(),
            1 | 2 => self.day_first(),
            4.. if !has_weekday => self.iso_8601(),
            _ => None,
        }
    }
}

/// 30 February runs on into March.
fn day_start(year: i32, month: i32, day: i32) -> Option<i64> {
    let first = make_date(year, month, 1).0;
    (first > 0 && (1..=31).contains(&day)).then(|| first + i64::from(day - 1) * DateTime::DAY)
}

/// From the decimals of a second.
fn read_millis(fraction: &str) -> Option<i32> {
    format!("{fraction:0<3.3}").parse().ok()
}

/// Takes the dates of ISO 8601, mail, HTTP and web servers' logs. Otherwise gives the default.
pub(super) fn read_date(text: &[u8]) -> DateTime {
    DateTime(Reader(shown(&key(text)).trim()).moment().unwrap_or(0).clamp(0, DateTime::MAX.0))
}

pub fn make_date_from_text(text: &[u8]) -> DateTime {
    Some(read_date(text)).filter(|moment| moment.0 < LATEST).unwrap_or(DateTime::MAX)
}

fn read_duration(text: &str) -> Option<[i32; 8]> {
    let (mut amounts, mut next) = ([0; 8], 0);
    let (date, time) = text.strip_prefix('P')?.split_once('T').unwrap_or((&text[1..], ""));
    let items = date.split_inclusive(char::is_alphabetic).map(|item| (item, "YMWD", 0));
    for (item, letters, first) in
        items.chain(time.split_inclusive(char::is_alphabetic).map(|item| (item, "HMS", 4)))
    {
        let letter = item.chars().last()?;
        let position = Some(first + letters.find(letter)?).filter(|&position| {
            position >= next && (letter != 'W' || item.len() + 1 == text.len())
        })?;
        let mut number = &item[..item.len() - 1];
        if let (Some((whole, fraction)), 'S') = (number.split_once(['.', ',']), letter) {
            (number, amounts[7]) = (whole, read_millis(fraction)?);
        }
        (amounts[position], next) =
            (number.parse().ok().filter(|_| !number.starts_with(['+', '-']))?, position + 1);
    }
    (next > 0).then_some(amounts)
}

pub fn parse_iso8601_duration(text: &[u8]) -> Result<Record> {
    let names =
        &["YEARS", "MONTHS", "WEEKS", "DAYS", "HOURS", "MINUTES", "SECONDS", "MILLISECONDS"];
    match read_duration(&shown(text)) {
        Some(amounts) => Ok(Record::of(names, amounts.map(Variant::from))),
        None if text.is_empty() => Ok(Record::default()),
        None => throw(format!("Illegal duration specification \"{}\"", shown(text))),
    }
}
