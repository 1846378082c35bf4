//! Text in natural languages: case beyond ASCII, and plain forms for searching and for names.

use super::encodings::without_invalid_utf8;
use super::options::validate_options;
use super::prelude::*;

const LANGUAGES: [&str; 8] = ["DA", "DE", "EN", "ES", "FR", "IT", "NL", "PT"];
/// The characters from U+00C0 to U+017F, without their accents and in lower case.
const BASE_LETTERS: &str = "\
    aaaaaaæceeeeiiiiðnooooo×ouuuuyþßaaaaaaæceeeeiiiiðnooooo÷ouuuuyþy\
    aaaaaaccccccccddđđeeeeeeeeeegggggggghhħħiiiiiiiiiiĳĳjjkkĸlllllll\
    lłłnnnnnnnŊŋooooooœœrrrrrrssssssssttttŧŧuuuuuuuuuuuuwwyyyzzzzzzs";

/// In lower case, and without the accents and ligatures of Latin letters. German writes `ä` as `ae`.
/// A language that WebHare does not know gives an empty string.
pub fn normalize_text(text: &[u8], language: &[u8]) -> Text {
    let language = key(language.get(..2).unwrap_or_default());
    if !language.is_among(&LANGUAGES) {
        return Text::default();
    }
    let mut plain = String::new();
    for character in without_invalid_utf8(text).chars().take_while(|&character| character != '\0') {
        let base = match character {
            'À'..='ſ' => BASE_LETTERS.chars().nth(character as usize - 0xC0),
            _ => None,
        };
        match base.unwrap_or(character.to_ascii_lowercase()) {
            'ß' => plain += "ss",
            'æ' => plain += "ae",
            'ĳ' => plain += "ij",
            'œ' => plain += "oe",
            base if language == "DE" && "ÄËÏÖÜäëïöü".contains(character) => {
                plain.extend([base, 'e'])
            }
            base => plain.push(base),
        }
    }
    plain.into()
}

/// Letters and digits in lower case, with a hyphen between words.
pub fn get_safe_name(text: &[u8], options: &Record) -> Result<Text> {
    let defaults = Record::of(
        &["LANGUAGECODE", "FALLBACK", "SAFEDOTS", "UTF8", "TOHYPHENS"],
        ["en".into(), "unknown".into(), false.into(), false.into(), "".into()],
    );
    let options = validate_options(&defaults, options, &Record::default())?;
    let (keeps_dots, keeps_unicode) =
        (option(&options, "SAFEDOTS", false)?, option(&options, "UTF8", false)?);
    let separators = format!("- _\u{A0}{}", options.cell("TOHYPHENS")?.text()?);
    let text = match keeps_unicode {
        true => text.to_ascii_lowercase().into(),
        false => normalize_text(text, options.cell("LANGUAGECODE")?.text()?),
    };
    let (mut name, mut needs_hyphen) = (String::new(), false);
    for character in without_invalid_utf8(&text).chars() {
        let is_kept = match character {
            '.' => keeps_dots && !name.is_empty(),
            '\u{A1}'.. => keeps_unicode,
            _ => character.is_ascii_alphanumeric(),
        };
        if separators.contains(character) {
            needs_hyphen = !name.is_empty();
        } else if is_kept {
            name.extend(std::mem::take(&mut needs_hyphen).then_some('-'));
            name.push(character);
        }
    }
    Ok(Text::from(name.trim_end_matches('.')).or_else_value(options.cell("FALLBACK")?.cast()?))
}

pub fn localized_to_lowercase(text: &[u8]) -> Text {
    lossy(text).to_lowercase().into()
}

pub fn localized_to_uppercase(text: &[u8]) -> Text {
    lossy(text).to_uppercase().into()
}
