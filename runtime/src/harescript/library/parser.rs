//! StringParser.

use super::prelude::*;
use super::strings::substring;
use std::cell::RefCell;
use std::rc::Rc;

const LETTERS: &str = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";

#[derive(Default)]
struct Parser {
    data: Text,
    position: usize,
}

impl Parser {
    fn rest(&self) -> &[u8] {
        &self.data[self.position..]
    }

    fn take(&mut self, count: usize) -> Text {
        let taken = Text::from(&self.rest()[..count.min(self.rest().len())]);
        self.position += taken.len();
        taken
    }

    /// Says whether anything is left.
    fn skip(&mut self, count: i32) -> bool {
        self.position += self.rest().len().min(count.max(0) as usize);
        !self.rest().is_empty()
    }

    fn take_while(&mut self, set: &Variant, is_in: bool) -> Result<Text> {
        let set: Text = set.cast()?;
        Ok(self.take(self.rest().iter().take_while(|byte| set.contains(byte) == is_in).count()))
    }

    fn try_take(&mut self, wanted: &Variant, same: fn(&[u8], &[u8]) -> bool) -> Result<bool> {
        let wanted: Text = wanted.cast()?;
        let start = self.rest().get(..wanted.len()).filter(|start| !start.is_empty());
        let found = start.is_some_and(|start| same(start, &wanted));
        self.position += if found { wanted.len() } else { 0 };
        Ok(found)
    }
}

fn with<T: Into<Variant>>(
    this: &Object,
    act: impl FnOnce(&mut Parser) -> Result<T>,
) -> Result<Variant> {
    act(&mut this.state::<RefCell<Parser>>().unwrap_or_default().borrow_mut()).map(T::into)
}

fn bytes(wanted: fn(&u8) -> bool) -> Result<Variant> {
    Ok(Text::from(Vec::from_iter((0..=u8::MAX).filter(wanted))).into())
}

macro_rules! members {
    ($($property:literal $ty:ident $code:expr,)* ; $($method:expr,)*) => {
        &[
            $(Member::property($property, concat!("GET ", $property), "").public(),
            Member::method(Function::new(concat!("GET ", $property), &[], Type::$ty, $code)),)*
            $($method,)*
        ]
    };
}

pub static STRING_PARSER: Class = Class {
    name: "STRINGPARSER",
    is_static: true,
    members: members![
        "SET_ALPHA" STRING |_, _, _| Ok(LETTERS.into()),
        "SET_DIGIT" STRING |_, _, _| bytes(u8::is_ascii_digit),
        "SET_ASCII" STRING |_, _, _| bytes(u8::is_ascii),
        "SET_CONTROL" STRING |_, _, _| bytes(u8::is_ascii_control),
        "SET_ALL" STRING |_, _, _| bytes(|_| true),
        "CURRENT" STRING |_, this, _| with(&this, |parser| Ok(substring(parser.rest(), 0, 1))),
        "POSITION" INTEGER |_, this, _| with(&this, |parser| Ok(parser.position as i32)),
        "REMAINING_DATA" STRING |_, this, _| with(&this, |parser| Ok(Text::from(parser.rest()))),
        "EOF" BOOLEAN |_, this, _| with(&this, |parser| Ok(parser.rest().is_empty())),
        ;
        method!("RESET"(STRING) -> Type::NOTHING, |_, this, given| {
            with(&this, |parser| given[0].cast().map(|data| *parser = Parser { data, position: 0 }))
        }),
        // As in WebHare, and unlike SkipN, it says whether this step reached the end.
        method!("NEXT"() -> Type::BOOLEAN, |_, this, _| {
            with(&this, |parser| Ok(!parser.rest().is_empty() && !parser.skip(1)))
        }),
        method!("SKIPN"(INTEGER) -> Type::BOOLEAN, |_, this, given| {
            with(&this, |parser| Ok(parser.skip(given[0].cast()?)))
        }),
        method!("PARSEN"(INTEGER) -> Type::STRING, |_, this, given| {
            with(&this, |parser| Ok(parser.take(given[0].cast::<i32>()?.max(0) as usize)))
        }),
        method!("TRYPARSE"(STRING) -> Type::BOOLEAN, |_, this, given| {
            with(&this, |parser| parser.try_take(&given[0], <[u8]>::eq))
        }),
        method!("TRYPARSECASE"(STRING) -> Type::BOOLEAN, |_, this, given| {
            with(&this, |parser| parser.try_take(&given[0], <[u8]>::eq_ignore_ascii_case))
        }),
        method!("PARSEWHILEINSET"(STRING) -> Type::STRING, |_, this, given| {
            with(&this, |parser| parser.take_while(&given[0], true))
        }),
        method!("PARSEWHILENOTINSET"(STRING) -> Type::STRING, |_, this, given| {
            with(&this, |parser| parser.take_while(&given[0], false))
        }),
        method!("PARSEUNTILCHARACTER"(STRING) -> Type::STRING, |_, this, given| match given[0].length()? {
            1 => with(&this, |parser| parser.take_while(&given[0], false)),
            _ => throw("ParseUntilCharacter takes one character"),
        }),
        method!("PEEKN"(INTEGER, INTEGER) optional 1 -> Type::STRING, |_, this, given| {
            with(&this, |parser| {
                Ok(substring(
                    &parser.data,
                    argument_or(given, 1, 1_i32)?.wrapping_add(parser.position as i32),
                    given[0].cast()?,
                ))
            })
        }),
        method!("GETREMAININGDATA"() -> Type::STRING, |_, this, _| {
            with(&this, |parser| Ok(Text::from(parser.rest())))
        }),
        method!("GETLASTPARSED"(INTEGER) -> Type::STRING, |_, this, given| {
            with(&this, |parser| Ok(super::strings::right(&parser.data[..parser.position], given[0].cast()?)))
        }),
        method!("REMOVEFROMSET"(STRING, STRING) -> Type::STRING, |_, _, given| {
            let (set, unwanted): (Text, Text) = (given[0].cast()?, given[1].cast()?);
            Ok(Text::from(Vec::from_iter(set.iter().copied().filter(|byte| !unwanted.contains(byte)))).into())
        }),
        method!("SAVESTATE"() -> Type::RECORD, |_, this, _| {
            with(&this, |parser| {
                Ok(Record::of(
                    &["__DATA", "__POS"],
                    [parser.data.clone().into(), (parser.position as i32).into()],
                ))
            })
        }),
        method!("RESTORESTATE"(RECORD) -> Type::NOTHING, |_, this, given| with(&this, |parser| {
            *parser = Parser { data: given[0].cell("__DATA")?.cast()?, position: 0 };
            given[0].cell("__POS")?.cast().map(|position| _ = parser.skip(position))
        })),
        method!("GETDISTANCEFROMSTATE"(RECORD) -> Type::INTEGER, |_, this, given| {
            with(&this, |parser| match given[0].cell("__DATA")?.cast::<Text>()? {
                data if data == parser.data => {
                    Variant::from(parser.position as i32).minus(given[0].cell("__POS")?)
                }
                _ => throw("Cannot compare states with different data"),
            })
        }),
    ],
};

pub fn new_string_parser(this: Object, data: &[u8]) -> Object {
    this.adopt(&STRING_PARSER, Rc::new(RefCell::new(Parser { data: data.into(), position: 0 })));
    this
}
