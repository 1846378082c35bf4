//! Reads dates and durations.

use super::dates::day_count;
use super::encodings::quoted;
use super::prelude::*;

const MONTHS: &str = "JAN FEB MAR APR MAY JUN JUL AUG SEP OCT NOV DEC";
/// With the hours that each is ahead of UTC.
const ZONES: [(&str, i64); 12] = [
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
const SPACE: &[u8] = b" \t\r\n";
const MINUTE: i64 = 60_000;
/// The last moment of JavaScript's dates, which stands for `MAX_DATETIME`.
const LATEST: i64 = 100_719_163 * DateTime::DAY - 1;

/// The rest of a text. Each method gives `None` if the text is wrong. Times are in milliseconds.
struct Reader<'a>(&'a [u8]);

/// No digits count as 0.
fn value_of(digits: &[u8]) -> i64 {
    digits.iter().fold(0, |all, digit| (all * 10 + i64::from(digit - b'0')).min(1 << 40))
}

/// The milliseconds in these decimals of a second.
fn millis_of(fraction: &[u8]) -> i64 {
    value_of(&[0, 1, 2].map(|at| fraction.get(at).copied().unwrap_or(b'0')))
}

/// Gives 0 for a date that does not exist. 30 February runs on into March.
fn day_start(year: i64, month: i64, day: i64) -> i64 {
    let is_valid = (1..1 << 23).contains(&year) && (1..=12).contains(&month);
    if !is_valid || !(1..=31).contains(&day) {
        return 0;
    }
    day_count(year as i32, month as i32, day as i32).map_or(0, |days| days * DateTime::DAY)
}

impl<'a> Reader<'a> {
    fn take(&mut self, wanted: impl Fn(&u8) -> bool) -> &'a [u8] {
        let taken;
        (taken, self.0) = self.0.split_at(self.0.iter().take_while(|byte| wanted(byte)).count());
        taken
    }

    fn skip(&mut self, bytes: &[u8]) {
        self.take(|byte| bytes.contains(byte));
    }

    /// Takes the next byte if it is one of these.
    fn eat(&mut self, bytes: &[u8]) -> Option<u8> {
        self.0.first().filter(|first| bytes.contains(first))?;
        self.0.split_off_first().copied()
    }

    fn digits(&mut self) -> &'a [u8] {
        self.take(u8::is_ascii_digit)
    }

    fn number(&mut self) -> i64 {
        value_of(self.digits())
    }

    fn two_digits_below(&mut self, limit: i64) -> Option<i64> {
        let digits = self.0.get(..2).filter(|digits| digits.iter().all(u8::is_ascii_digit))?;
        let value = Some(value_of(digits)).filter(|&value| value < limit)?;
        self.0 = &self.0[2..];
        Some(value)
    }

    fn month(&mut self) -> Option<i64> {
        let name = key(self.take(u8::is_ascii_alphabetic));
        MONTHS.split(' ').zip(1..).find(|month| name == month.0).map(|month| month.1)
    }

    /// A year of two digits is from 1970 to 2069.
    fn short_year(&mut self) -> i64 {
        match self.number() {
            year @ ..100 => 1970 + (year + 30) % 100,
            year => year,
        }
    }

    /// `08`, `08:49`, `08:49:37` or `08:49:37.5`. The colons are optional. 24:00 ends a day.
    fn time(&mut self) -> Option<i64> {
        let mut time = self.two_digits_below(25)? * 60 * MINUTE;
        for unit in [MINUTE, 1000] {
            self.eat(b":");
            let [b'0'..=b'9', _, ..] = self.0 else { break };
            time += self.two_digits_below(60)? * unit;
            if let (1000, [b'.', _, ..]) = (unit, self.0) {
                self.eat(b".");
                time += millis_of(Some(self.digits()).filter(|digits| !digits.is_empty())?);
            }
        }
        (time <= DateTime::DAY).then_some(time)
    }

    /// How far a zone is ahead of UTC. No zone is UTC.
    fn zone(&mut self) -> Option<i64> {
        self.skip(b" ");
        if let Some(sign) = self.eat(b"+-") {
            let hours = self.two_digits_below(24)?;
            self.eat(b":");
            let minutes = hours * 60 + self.two_digits_below(60).unwrap_or(0);
            return Some(if sign == b'-' { -minutes } else { minutes } * MINUTE);
        }
        match key(self.take(u8::is_ascii_alphabetic)) {
            name if name.is_empty() => Some(0),
            name => Some(ZONES.iter().find(|zone| name == zone.0)?.1 * 60 * MINUTE),
        }
    }

    /// `1994-11-06T08:49:37Z` or `19941106T084937Z`, or the start of either.
    fn iso_8601(&mut self) -> Option<i64> {
        let digits = self.digits();
        let day = if digits.len() >= 8 {
            let all = value_of(digits);
            day_start(all / 10_000, all / 100 % 100, all % 100)
        } else {
            let mut part = || match self.0 {
                [] => Some(1),
                _ => self.eat(b"-").map(|_| self.number()),
            };
            day_start(value_of(digits), part()?, part()?)
        };
        let time = if self.eat(b"T ").is_some() { self.time()? } else { 0 };
        Some(day + time - self.zone()?).filter(|_| day > 0 && self.0.is_empty())
    }

    /// A web server's log: `06/Nov/1994:08:49:37 +0000`.
    fn log_date(&mut self) -> Option<i64> {
        let day = self.number();
        self.eat(b"/")?;
        let month = self.month()?;
        self.0.split_off_first()?;
        let year = self.short_year();
        self.eat(b":")?;
        Some(day_start(year, month, day) + self.time()? - self.zone().unwrap_or(0))
    }

    /// Mail and HTTP: `06 Nov 1994 08:49:37 GMT` or `06-Nov-94 08:49:37 GMT`.
    fn mail_date(&mut self) -> Option<i64> {
        let day = self.number();
        self.skip(b" \t\r\n-");
        let month = self.month()?;
        self.skip(b" \t\r\n-");
        let year = self.short_year();
        self.eat(b" \t\r\n,")?;
        self.skip(SPACE);
        Some(day_start(year, month, day) + self.time()? - self.zone().unwrap_or(0))
    }

    /// C's `asctime`: `Nov  6 08:49:37 1994`.
    fn asctime_date(&mut self) -> Option<i64> {
        let month = self.month()?;
        self.0.split_off_first()?;
        self.skip(b" ");
        let day = self.number();
        self.0.split_off_first()?;
        let time = self.time()?;
        self.skip(b" ");
        Some(day_start(self.short_year(), month, day) + time)
    }

    fn moment(&mut self) -> Option<i64> {
        self.skip(SPACE);
        let has_weekday = !self.take(u8::is_ascii_alphabetic).is_empty();
        if has_weekday {
            self.eat(b",");
            self.skip(b" ");
            let starts_with_month = self.0.first()?.is_ascii_alphabetic();
            return if starts_with_month { self.asctime_date() } else { self.mail_date() };
        }
        self.eat(b"+");
        match Reader(self.0).digits().len() {
            length @ (1 | 2) if self.0.get(length) == Some(&b'/') => self.log_date(),
            1 | 2 => self.mail_date(),
            4.. => self.iso_8601(),
            _ => None,
        }
    }

    /// The amounts in the order of `DURATION_CELLS`, or what is wrong. The `P` has been read.
    fn duration(&mut self) -> std::result::Result<[i32; 8], String> {
        let (mut amounts, mut next, mut in_time, mut is_empty) = ([0; 8], 0, false, true);
        while !self.0.is_empty() {
            if self.eat(b"T").is_some() {
                if std::mem::replace(&mut in_time, true) {
                    return Err("Multiple \"T\" letters found".into());
                }
                continue;
            }
            let digits = self.digits();
            let fraction = self.eat(b".,").map(|_| self.digits());
            let letter = *self.0.split_off_first().ok_or("Missing type letter")?;
            if let Some(fraction) = fraction {
                if letter != b'S' {
                    return Err("Partial amounts only allowed for the seconds part".into());
                }
                amounts[7] = millis_of(fraction) as i32;
            }
            let amount = lossy(digits).parse().map_err(|_| "Could not parse amount")?;
            let position = match (letter, in_time) {
                (b'W', false) if is_empty => 2,
                (b'W', _) => return Err("Weeks only allowed as the only element".into()),
                (b'Y', false) => 0,
                (b'M', false) => 1,
                (b'D', false) => 3,
                (b'H', true) => 4,
                (b'M', true) => 5,
                (b'S', true) => 6,
                (b'Y' | b'D' | b'H' | b'S', _) => usize::MAX,
                _ => return Err(format!("Unknown type letter {}", quoted(&[letter]))),
            };
            if !(next..7).contains(&position) {
                return Err(format!("Letter {} not allowed at this position", quoted(&[letter])));
            }
            (amounts[position], next, is_empty) = (amount, position + 1, false);
            if letter == b'W' {
                break;
            }
        }
        if is_empty || !self.0.is_empty() {
            return Err(format!("extra data {}", quoted(self.0)));
        }
        Ok(amounts)
    }
}

/// Takes the dates of ISO 8601, mail, HTTP and web servers' logs. Otherwise gives the default.
pub(super) fn read_date(text: &[u8]) -> DateTime {
    DateTime(Reader(text).moment().unwrap_or(0).clamp(0, DateTime::MAX.0))
}

pub fn make_date_from_text(text: &[u8]) -> DateTime {
    Some(read_date(text)).filter(|moment| moment.0 < LATEST).unwrap_or(DateTime::MAX)
}

const DURATION_CELLS: &[&str; 8] =
    &["YEARS", "MONTHS", "WEEKS", "DAYS", "HOURS", "MINUTES", "SECONDS", "MILLISECONDS"];

pub fn parse_iso8601_duration(text: &[u8]) -> Result<Record> {
    let reason = match text.strip_prefix(b"P").map(|rest| Reader(rest).duration()) {
        Some(Ok(amounts)) => return Ok(Record::of(DURATION_CELLS, amounts.map(Variant::from))),
        None if text.is_empty() => return Ok(Record::default()),
        None => String::new(),
        Some(Err(reason)) => format!(": {reason}"),
    };
    throw(format!("Illegal duration specification {}{reason}", quoted(text)))
}
