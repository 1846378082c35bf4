//! Dates and durations as text.

use super::dates::{Parts, get_day_count, make_date, make_time};
use super::options::validate_options;
use super::prelude::*;

const ENGLISH: &[u8] = b"am;pm;January;February;March;April;May;June;July;August;September;October;November;December;\
    Monday;Tuesday;Wednesday;Thursday;Friday;Saturday;Sunday;Jan;Feb;Mar;Apr;May;Jun;Jul;Aug;Sep;Oct;Nov;Dec;Mon;Tue;Wed;Thu;Fri;Sat;Sun";

const DUTCH: &str = "am;pm;januari;februari;maart;april;mei;juni;juli;augustus;september;oktober;november;december;\
    maandag;dinsdag;woensdag;donderdag;vrijdag;zaterdag;zondag;jan;feb;mrt;apr;mei;jun;jul;aug;sep;okt;nov;dec;ma;di;wo;do;vr;za;zo";
const GERMAN: &str = "am;pm;Januar;Februar;März;April;Mai;Juni;Juli;August;September;Oktober;November;Dezember;\
    Montag;Dienstag;Mittwoch;Donnerstag;Freitag;Samstag;Sonntag;Jan.;Febr.;März;Apr.;Mai;Juni;Juli;Aug.;Sept.;Okt.;Nov.;Dez.;Mo;Di;Mi;Do;Fr;Sa;So";
const FRENCH: &str = "am;pm;Janvier;Février;Mars;Avril;Mai;Juin;Juillet;Août;Septembre;Octobre;Novembre;Décembre;\
    Lundi;Mardi;Mercredi;Jeudi;Vendredi;Samedi;Dimanche;Janv;Févr;Mars;Avril;Mai;Juin;Juil;Août;Sept;Oct;Nov;Déc;Lun;Mar;Mer;Jeu;Ven;Sam;Dim";
const JAPANESE: &str = "午前;午後;１月;２月;３月;４月;５月;６月;７月;８月;９月;１０月;１１月;１２月;\
    月曜日;火曜日;水曜日;木曜日;金曜日;土曜日;日曜日;１月;２月;３月;４月;５月;６月;７月;８月;９月;１０月;１１月;１２月;月;火;水;木;金;土;日";

fn words_of(language: &[u8]) -> &'static [u8] {
    match &*key(language.get(..2).unwrap_or_default()) {
        b"NL" => DUTCH.as_bytes(),
        b"DE" => GERMAN.as_bytes(),
        b"FR" => FRENCH.as_bytes(),
        b"JP" => JAPANESE.as_bytes(),
        _ => ENGLISH,
    }
}

pub fn get_language_datetime_strings(language: &[u8]) -> Text {
    words_of(language).into()
}

/// `names` is the code of a language, or has its words in the order of `ENGLISH`.
pub fn format_date_time(format: &[u8], moment: DateTime, names: &[u8]) -> Text {
    let names = if names.contains(&b';') { names } else { words_of(names) };
    if moment == DateTime::MAX { Text::default() } else { formatted(format, moment, names) }
}

pub(super) fn formatted(format: &[u8], moment: DateTime, names: &[u8]) -> Text {
    let (at, mut out, mut rest) = (Parts::of(moment), Text::default(), format);
    let names = Vec::from_iter(names.split(|&byte| byte == b';'));
    while let (Some(start), false) = (memchr::memchr(b'%', rest), moment.is_default()) {
        out.push(&rest[..start]);
        let flags = Vec::from_iter(
            rest[start + 1..].iter().copied().take_while(|flag| b"#&".contains(flag)),
        );
        let code = rest.get(start + 1 + flags.len()).copied().unwrap_or(b'%');
        rest = rest.get(start + 2 + flags.len()..).unwrap_or_default();
        let number = |value: i32, width: usize| {
            Text::from(format!(
                "{value:0width$}",
                width = if flags.contains(&b'#') { 1 } else { width }
            ))
        };
        let name =
            |position: i32| Text::from(names.get(position as usize).copied().unwrap_or_default());
        out.push(&match code {
            b'p' => name(at.hour / 12),
            b'B' => name(1 + at.month),
            b'A' => name(13 + at.weekday),
            b'b' => name(20 + at.month),
            b'a' => name(32 + at.weekday),
            b'C' => number(at.year / 100, 2),
            b'Y' => number(at.year, 4),
            b'y' => number(at.year % 100, 2),
            b'm' => number(at.month, 2),
            b'V' => number(Parts::week(moment).1, 2),
            b'j' => number(at.day_of_year, 3),
            b'd' => number(at.day, 2),
            b'H' if flags.contains(&b'&') => {
                number((get_day_count(moment) - 1).wrapping_mul(24).wrapping_add(at.hour), 2)
            }
            b'H' => number(at.hour, 2),
            b'I' => number((at.hour + 11) % 12 + 1, 2),
            b'M' => number(at.minute, 2),
            b'S' => number(at.second, 2),
            b'Q' => number(at.millis, 3),
            other => Text::from(&[other]),
        });
    }
    out.push(if moment.is_default() { &[] } else { rest });
    out
}

pub fn format_iso8601_date_time(
    moment: DateTime,
    options: &Variant,
    time: &[u8],
    zone: &[u8],
    extended: bool,
) -> Result<Text> {
    let names = &["DATEFORMAT", "TIMEFORMAT", "TIMEZONE", "EXTENDED"];
    let given = match options {
        Variant::String(date) => Record::of(
            names,
            [
                date.clone().into(),
                Text::from(time).into(),
                Text::from(zone).into(),
                extended.into(),
            ],
        ),
        _ => options.cast()?,
    };
    let options = validate_options(
        &Record::of(names, ["".into(), "".into(), "".into(), true.into()]),
        &given,
        &Record::default(),
    )?;
    let text = |name| options.cell(name)?.cast::<Text>();
    if !text("TIMEZONE")?.is_among(&["", "UTC", "GMT"]) {
        return throw("Only the time zone UTC is supported");
    }
    let ((year, week), weekday) = (Parts::week(moment), Parts::of(moment).weekday);
    let date = match &*text("DATEFORMAT")? {
        b"" | b"day" => "%Y-%m-%d".to_owned(),
        b"year" => "%Y".to_owned(),
        b"month" => "%Y~%m".to_owned(),
        b"yearday" => "%Y-%j".to_owned(),
        b"week" => format!("{year:04}-W{week:02}"),
        b"weekday" => format!("{year:04}-W{week:02}-{weekday}"),
        b"empty" => String::new(),
        other => return throw(format!("There is no date format '{}'", shown(other))),
    };
    let time = match &*text("TIMEFORMAT")? {
        b"" | b"seconds" => "%H:%M:%SZ",
        b"hours" => "%HZ",
        b"minutes" => "%H:%MZ",
        b"milliseconds" => "%H:%M:%S.%QZ",
        b"empty" => "",
        other => return throw(format!("There is no time format '{}'", shown(other))),
    };
    let format =
        format!("{date}{}{time}", if date.is_empty() || time.is_empty() { "" } else { "T" });
    // A year and a month keep their dash in the basic format too.
    let format =
        if options.cell("EXTENDED")?.cast()? { format } else { format.replace(['-', ':'], "") }
            .replace('~', "-");
    Ok(format_date_time(format.as_bytes(), moment, b""))
}

/// Hours, and perhaps minutes and seconds, with or without colons.
fn clock(text: &str) -> Option<[i32; 3]> {
    let parts = if text.contains(':') {
        text.split(':').collect()
    } else {
        Vec::from_iter(text.as_bytes().chunks(2).map(str::from_utf8).map_while(|part| part.ok()))
    };
    let part = |position: usize| parts.get(position).map_or(Some(0), |part| part.parse().ok());
    (parts.len() <= 3).then_some([part(0)?, part(1)?, part(2)?])
}

/// A date, with or without dashes, and what follows it.
fn read_day(text: &str) -> Option<(DateTime, &str)> {
    let has_dashes = text.split(['T', ' ']).next()?.contains('-');
    let last_part = if has_dashes { text.match_indices('-').nth(1)?.0 + 1 } else { 0 };
    let digits = text[last_part..].bytes().take_while(u8::is_ascii_digit).count();
    let (date, rest) = text.split_at(last_part + digits);
    let parts = match date.len().checked_sub(4)? {
        _ if has_dashes => date.split('-').collect(),
        month => vec![&date[..month], &date[month..month + 2], &date[month + 2..]],
    };
    let day = make_date(parts[0].parse().ok()?, parts[1].parse().ok()?, parts[2].parse().ok()?);
    (!day.is_default()).then_some((day, rest))
}

/// The milliseconds into a day. 24:00 is its end.
fn read_time(text: &str) -> Option<i64> {
    let (whole, fraction) = text.split_once(['.', ',']).unwrap_or((text, ""));
    match (clock(whole)?, read_millis(fraction)?) {
        ([24, 0, 0], 0) => Some(DateTime::DAY),
        ([hour, minute, second], millis) => {
            Some(make_time(hour, minute, second, millis).into()).filter(|&time| time >= 0)
        }
    }
}

/// From the decimals of a second.
fn read_millis(fraction: &str) -> Option<i32> {
    format!("{fraction:0<3.3}").parse().ok()
}

fn read_date(text: &str) -> Option<DateTime> {
    let (day, rest) = read_day(text.trim().trim_start_matches('+').trim_end_matches('Z'))?;
    let (time, zone) = rest.split_at(rest.find(['+', '-']).unwrap_or(rest.len()));
    let time = read_time(time.trim_start_matches('T').trim())?;
    let [hours, minutes, _] = clock(zone.get(1..).unwrap_or_default())?.map(i64::from);
    let ahead = (hours * 60 + minutes) * if zone.starts_with('-') { -60_000 } else { 60_000 };
    Some(DateTime((day.0 + time - ahead).clamp(0, DateTime::MAX.0)))
}

/// Gives the default if the text is no date of ISO 8601.
pub fn make_date_from_text(text: &[u8]) -> DateTime {
    read_date(&shown(text)).unwrap_or_default()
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
            (number.parse().ok().filter(|&amount| amount >= 0)?, position + 1);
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
