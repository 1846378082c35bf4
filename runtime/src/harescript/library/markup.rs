//! Text in HTML and XML.

use super::encodings::decode;
use super::prelude::*;
use super::strings::{characters, substitute};
use std::fmt::Write;

/// The entities of Latin-1, from U+A0 on.
const LATIN_1: &str = "nbsp iexcl cent pound curren yen brvbar sect uml copy ordf laquo not shy reg macr deg plusmn \
    sup2 sup3 acute micro para middot cedil sup1 ordm raquo frac14 frac12 frac34 iquest Agrave \
    Aacute Acirc Atilde Auml Aring AElig Ccedil Egrave Eacute Ecirc Euml Igrave Iacute Icirc \
    Iuml ETH Ntilde Ograve Oacute Ocirc Otilde Ouml times Oslash Ugrave Uacute Ucirc Uuml Yacute \
    THORN szlig agrave aacute acirc atilde auml aring aelig ccedil egrave eacute ecirc euml \
    igrave iacute icirc iuml eth ntilde ograve oacute ocirc otilde ouml divide oslash ugrave \
    uacute ucirc uuml yacute thorn yuml";
/// The rest of HTML 4's, and `apos`.
const OTHERS: &str = "quot amp lt gt OElig oelig Scaron scaron Yuml fnof circ tilde Alpha Beta \
    Gamma Delta Epsilon Zeta Eta Theta Iota Kappa Lambda Mu Nu Xi Omicron Pi Rho Sigma Tau \
    Upsilon Phi Chi Psi Omega alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu \
    nu xi omicron pi rho sigmaf sigma tau upsilon phi chi psi omega thetasym upsih piv ensp emsp \
    thinsp zwnj zwj lrm rlm ndash mdash lsquo rsquo sbquo ldquo rdquo bdquo dagger Dagger bull \
    hellip permil prime Prime lsaquo rsaquo oline frasl euro image weierp real trade alefsym \
    larr uarr rarr darr harr crarr lArr uArr rArr dArr hArr forall part exist empty nabla isin \
    notin ni prod sum minus lowast radic prop infin ang and or cap cup int there4 sim cong asymp \
    ne equiv le ge sub sup nsub sube supe oplus otimes perp sdot lceil rceil lfloor rfloor lang \
    rang loz spades clubs hearts diams apos";
const OTHER_CHARACTERS: &str = "\"&<>ŒœŠšŸƒˆ˜ΑΒΓΔΕΖΗΘΙΚΛΜΝΞΟΠΡΣΤΥΦΧΨΩαβγδεζηθικλμνξοπρςστυφχψωϑϒϖ\
    \u{2002}\u{2003}\u{2009}\u{200C}\u{200D}\u{200E}\u{200F}–—‘’‚“”„†\
    ‡•…‰′″‹›‾⁄€ℑ℘ℜ™ℵ←↑→↓↔↵⇐⇑⇒⇓⇔∀∂∃∅∇∈∉∋∏∑−∗√∝∞∠∧∨∩∪∫∴∼≅≈≠≡≤≥⊂⊃⊄⊆⊇⊕⊗⊥⋅\
    ⌈⌉⌊⌋⟨⟩◊♠♣♥♦'";

/// Leaves out the controls that XML cannot hold. `special` may spell a character; if it gives an
/// empty string, the character gets its number.
fn encode_markup(
    text: impl Iterator<Item = char>,
    special: fn(char) -> Option<&'static str>,
) -> Text {
    let mut encoded = String::new();
    for character in text.filter(|character| matches!(character, '\t' | '\n' | '\r' | ' '..)) {
        let _ = match special(character) {
            Some("") => write!(encoded, "&#{};", u32::from(character)),
            Some(spelled) => encoded.write_str(spelled),
            None => encoded.write_char(character),
        };
    }
    encoded.into()
}

/// HTML cannot hold Latin-1's second set of controls either.
fn html_characters(text: &[u8]) -> impl Iterator<Item = char> {
    characters(text).filter(|character| !('\u{80}'..='\u{9F}').contains(character))
}

pub fn encode_html(text: &[u8]) -> Text {
    encode_markup(html_characters(text).filter(|&character| character != '\r'), |character| {
        match character {
            '\n' => Some("<br />"),
            _ => (!character.is_ascii() || "<>&\t".contains(character)).then_some(""),
        }
    })
}

pub fn encode_value(text: &[u8]) -> Text {
    encode_markup(characters(text), |character| {
        (!character.is_ascii() || "<>&\"'\t\n\r".contains(character)).then_some("")
    })
}

pub fn encode_text_node(text: &[u8]) -> Text {
    encode_markup(html_characters(text), |character| {
        "&<>".find(character).map(|at| ["&amp;", "&lt;", "&gt;"][at])
    })
}

pub fn encode_attribute_value(text: &[u8]) -> Text {
    let text = substitute(text, b"&", b"&amp;");
    substitute(&substitute(&text, b"\"", b"&quot;"), b"'", b"&apos;")
}

fn entity(rest: &[u8], out: &mut Vec<u8>) -> Option<usize> {
    let end = rest.strip_prefix(b"&")?.iter().take(12).position(|&byte| byte == b';')? + 1;
    let name = str::from_utf8(&rest[1..end]).ok()?;
    let character = match name.strip_prefix('#') {
        Some(number) => char::from_u32(
            number
                .strip_prefix(['x', 'X'])
                .map_or_else(|| number.parse(), |digits| u32::from_str_radix(digits, 16))
                .ok()?,
        )?,
        None => {
            let others = OTHERS.split(' ').zip(OTHER_CHARACTERS.chars());
            others.chain(LATIN_1.split(' ').zip('\u{A0}'..)).find(|known| known.0 == name)?.1
        }
    };
    out.extend(character.encode_utf8(&mut [0; 4]).bytes());
    Some(end + 1)
}

pub fn decode_value(text: &[u8]) -> Text {
    decode(text, entity)
}

pub fn decode_html(text: &[u8]) -> Text {
    decode(text, |rest, out| {
        let Some(tag) = rest.strip_prefix(b"<") else { return entity(rest, out) };
        let name = tag.split(|byte| !byte.is_ascii_alphanumeric()).next()?;
        out.extend(name.eq_ignore_ascii_case(b"br").then_some(b'\n'));
        Some(tag_length(rest))
    })
}

/// A `>` in quotes ends no tag.
fn tag_length(text: &[u8]) -> usize {
    let mut quote = None;
    for (at, &byte) in text.iter().enumerate() {
        match (quote, byte) {
            (None, b'>') => return at + 1,
            (None, b'"' | b'\'') => quote = Some(byte),
            _ if quote == Some(byte) => quote = None,
            _ => {}
        }
    }
    text.len()
}
