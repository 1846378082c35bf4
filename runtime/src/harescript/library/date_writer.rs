//! Writes dates as text.

use super::dates::{Parts, get_day_count};
use super::options::{invalid, refuse_value, validate_options};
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
    match &*key(language) {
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
    if moment == DateTime::MAX { Text::default() } else { format_date(format, moment, names) }
}

/// Unlike `format_date_time`, it writes `MAX_DATETIME` too.
pub(super) fn format_date(format: &[u8], moment: DateTime, names: &[u8]) -> Text {
    let (at, mut out, mut rest) = (Parts::of(moment), Text::default(), format);
    let names = Vec::from_iter(names.split(|&byte| byte == b';'));
    while let (Some(start), false) = (memchr::memchr(b'%', rest), moment.is_default()) {
        out.push(&rest[..start]);
        rest = &rest[start + 1..];
        let mut eat = |flag| rest.strip_prefix(&[flag]).map(|after| rest = after).is_some();
        let (is_unpadded, counts_days) = (eat(b'#'), eat(b'&'));
        let Some(&code) = rest.split_off_first() else { return out };
        let number = |value: i32, width: usize| {
            Text::from(format!("{value:0width$}", width = if is_unpadded { 1 } else { width }))
        };
        let name =
            |position: i32| Text::from(names.get(position as usize).copied().unwrap_or_default());
        out.push(&match code {
            b'p' => name(at.hour / 12),
            b'B' => name(1 + at.month),
            b'A' => name(13 + at.weekday),
            b'b' => name(20 + at.month),
            b'a' => name(32 + at.weekday),
            b'C' => number((at.year + 1) / 100, 1),
            b'Y' => number(at.year, 4),
            b'y' => number(at.year % 100, 2),
            b'm' => number(at.month, 2),
            b'V' => number(at.week().1, 2),
            b'j' => number(at.day_of_year, 3),
            b'd' => number(at.day, 2),
            b'H' if counts_days => {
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

/// The options of FormatISO8601DateTime, from a record or from its older list of parameters.
fn iso_8601_options(options: &Variant, time: &[u8], zone: &[u8], extended: bool) -> Result<Record> {
    let record = |date: &[u8], time: &[u8], zone: &[u8], extended: bool| {
        let or = |text: &[u8], default: &str| Text::from(text).or_else_value(default.into()).into();
        Record::of(
            &["DATEFORMAT", "TIMEFORMAT", "TIMEZONE", "EXTENDED"],
            [or(date, "day"), or(time, "seconds"), or(zone, "UTC"), extended.into()],
        )
    };
    let given = match options {
        Variant::String(date) => record(date, time, zone, extended),
        Variant::Record(given) if time.is_empty() && zone.is_empty() && extended => given.clone(),
        Variant::Record(_) => {
            return invalid(
                b"arguments",
                "Too many arguments in call to FormatISO8601DateTime".into(),
            );
        }
        _ => return invalid(b"options", "Parameter 'options' must be of type RECORD".into()),
    };
    validate_options(&record(b"", b"", b"", true), &given, &Record::default())
}

/// The entry that an option names.
fn chosen<'a>(options: &Record, name: &'static str, table: &[(&str, &'a str)]) -> Result<&'a str> {
    let value: Text = options.cell(name)?.cast()?;
    table.iter().find(|entry| value == entry.0).map_or_else(
        || refuse_value(name.as_bytes(), &value, table.iter().map(|entry| entry.0.to_owned())),
        |entry| Ok(entry.1),
    )
}

#[cfg(feature = "harescript-zones")]
fn zone_offset(moment: DateTime, zone: &[u8]) -> Result<i64> {
    Ok(super::zones::offset_at(moment, zone))
}

#[cfg(not(feature = "harescript-zones"))]
fn zone_offset(_: DateTime, zone: &[u8]) -> Result<i64> {
    if key(zone).is_among(&["", "UTC", "GMT"]) {
        return Ok(0);
    }
    fatal("a time zone needs the feature `harescript-zones` of rustward-runtime")
}

pub fn format_iso8601_date_time(
    moment: DateTime,
    options: &Variant,
    time: &[u8],
    zone: &[u8],
    extended: bool,
) -> Result<Text> {
    let options = iso_8601_options(options, time, zone, extended)?;
    let (dash, colon) = if options.cell("EXTENDED")?.cast()? { ("-", ":") } else { ("", "") };
    let offset = zone_offset(moment, options.cell("TIMEZONE")?.text()?)?;
    let is_a_date = moment.0 >= DateTime::DAY && moment != DateTime::MAX;
    let moment =
        DateTime(if is_a_date { (moment.0 + offset).clamp(0, DateTime::MAX.0) } else { 0 });
    let zone = match (offset.abs() / 60_000, if offset < 0 { '-' } else { '+' }) {
        (0, _) => "Z".to_owned(),
        (minutes, sign) => format!("{sign}{:02}:{:02}", minutes / 60, minutes % 60),
    };
    let parts = Parts::of(moment);
    let (week_year, week) = parts.week();
    let year = |year| if year > 9999 { format!("+{year:06}") } else { format!("{year:04}") };
    let (year, week) = (year(parts.year), format!("{}{dash}W{week:02}", year(week_year)));
    let dates = [
        ("year", &*year),
        // The dash stays in the basic format, where six digits would be a date.
        ("month", &format!("{year}-%m")),
        ("week", &week),
        ("weekday", &format!("{week}{dash}{}", parts.weekday)),
        ("yearday", &format!("{year}{dash}%j")),
        ("empty", ""),
        ("day", &format!("{year}{dash}%m{dash}%d")),
    ];
    let times = [
        ("hours", "%H"),
        ("minutes", "%H:%M"),
        ("milliseconds", "%H:%M:%S.%Q"),
        ("empty", ""),
        ("seconds", "%H:%M:%S"),
    ];
    let format =
        match (chosen(&options, "DATEFORMAT", &dates)?, chosen(&options, "TIMEFORMAT", &times)?) {
            (date, "") => date.to_owned(),
            ("", time) => format!("{time}{zone}"),
            (date, time) => format!("{date}T{time}{zone}"),
        };
    Ok(format_date_time(format.replace(':', colon).as_bytes(), moment, b""))
}
