//! Writes dates as text.

use super::dates::{Parts, get_day_count};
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
        let Some(&code) = rest.get(start + 1 + flags.len()) else { return out };
        rest = &rest[start + 2 + flags.len()..];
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
            b'C' => number((at.year + 1) / 100, 1),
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
    let format = match Parts::of(moment).year {
        far @ 10_000.. => format.replace("%Y", &format!("+{far:06}")),
        _ => format,
    };
    Ok(format_date_time(format.as_bytes(), moment, b""))
}
