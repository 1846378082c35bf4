//! ParseArguments.

use super::prelude::*;

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Switch,
    /// An option with a value.
    Single,
    /// An option with a value, which may be repeated.
    Repeated,
    Parameter {
        is_required: bool,
    },
    /// All further parameters.
    Rest,
}

struct Argument {
    name: Text,
    kind: Kind,
    is_on: bool,
    values: Array<Text>,
}

impl Argument {
    fn new(description: &Record) -> Result<Argument> {
        let flag = |name: &[u8]| description.find(name) == Some(&true.into());
        let name: Text = description.cell("NAME")?.cast()?;
        let kind = match &*key(&description.cell("TYPE")?.cast::<Text>()?) {
            b"SWITCH" => Kind::Switch,
            b"STRINGOPT" => Kind::Single,
            b"STRINGLIST" => Kind::Repeated,
            b"PARAM" => Kind::Parameter { is_required: flag(b"REQUIRED") },
            b"PARAMLIST" => Kind::Rest,
            other => return fatal(format!("there is no type of argument '{}'", lossy(other))),
        };
        Ok(Argument { name, kind, is_on: flag(b"DEFAULTVALUE"), values: Array::default() })
    }

    /// What is wrong with describing it after `earlier`.
    fn mistake(&self, earlier: &[Argument]) -> Option<&'static str> {
        let follows = |kind| earlier.iter().any(|argument| argument.kind == kind);
        let required = Kind::Parameter { is_required: true };
        Some(if self.name.is_empty() || self.name.iter().any(|byte| b"+-".contains(byte)) {
            "needs a name without `+` or `-`"
        } else if earlier.iter().any(|argument| argument.name == self.name) {
            "is described twice"
        } else if follows(Kind::Rest) {
            "follows a \"paramlist\", which must be the last"
        } else if self.kind == required && follows(Kind::Parameter { is_required: false }) {
            "is required, but follows an optional parameter"
        } else {
            return None;
        })
    }

    fn is_option(&self) -> bool {
        matches!(self.kind, Kind::Switch | Kind::Single | Kind::Repeated)
    }

    fn add(&mut self, value: &[u8]) -> Option<()> {
        (self.kind != Kind::Single || self.values.is_empty())
            .then(|| self.values.push(value.into()))
    }

    fn value(self) -> Variant {
        match self.kind {
            Kind::Switch => self.is_on.into(),
            Kind::Single | Kind::Parameter { .. } => self.values.first_or_default().into(),
            Kind::Repeated | Kind::Rest => self.values.into(),
        }
    }
}

/// Each method gives `None` if the words do not fit the description.
struct Parser<'a> {
    arguments: Vec<Argument>,
    words: &'a [Text],
}

impl Parser<'_> {
    fn option(&mut self, name: &[u8]) -> Option<&mut Argument> {
        self.arguments.iter_mut().find(|known| known.name == *name && known.is_option())
    }

    /// Gives an option the value that is attached to it, or else the next word.
    fn add(&mut self, name: &[u8], attached: Option<&[u8]>) -> Option<()> {
        let value = attached.or_else(|| self.words.split_off_first().map(Text::as_bytes))?;
        self.option(name)?.add(value)
    }

    /// `name` or `name=value`.
    fn long_option(&mut self, word: &[u8]) -> Option<()> {
        let mut parts = word.splitn(2, |&byte| byte == b'=');
        let name = parts.next().filter(|name| name.len() > 1)?;
        match self.option(name)? {
            Argument { kind: Kind::Switch, is_on, .. } => *is_on = true,
            _ => self.add(name, parts.next())?,
        }
        Some(())
    }

    /// Switches, each with an optional `+` or `-`, and then perhaps an option with its value.
    fn short_options(&mut self, mut word: &[u8]) -> Option<()> {
        while let Some(name) = word.split_off(..1) {
            let Argument { kind: Kind::Switch, is_on, .. } = self.option(name)? else {
                let value = word.strip_prefix(b"=").unwrap_or(word);
                return self.add(name, (!word.is_empty()).then_some(value));
            };
            *is_on = !word.starts_with(b"-");
            if let [b'+' | b'-', rest @ ..] = word {
                word = rest;
            }
        }
        Some(())
    }

    /// The options end at `--` or at the first parameter.
    fn parse(mut self) -> Option<Record> {
        while let Some((word, rest)) = self.words.split_first()
            && let [b'-', after @ ..] = word.as_bytes()
            && !after.is_empty()
        {
            self.words = rest;
            match after {
                b"-" => break,
                [b'-', name @ ..] => self.long_option(name)?,
                _ => self.short_options(after)?,
            }
        }
        for argument in self.arguments.iter_mut().filter(|argument| !argument.is_option()) {
            let count = match argument.kind {
                Kind::Parameter { is_required: true } => 1,
                Kind::Parameter { .. } => self.words.len().min(1),
                _ => self.words.len(),
            };
            argument.values = self.words.split_off(..count)?.into();
        }
        self.arguments.sort_by(|a, b| a.name.cmp(&b.name));
        let mut result = Record::empty();
        for argument in self.arguments {
            result.put(&key(&argument.name), argument.value());
        }
        self.words.is_empty().then_some(result)
    }
}

/// Gives the default record if the words do not fit the descriptions.
pub fn parse_arguments(words: &Array<Text>, descriptions: &Array<Record>) -> Result<Record> {
    let mut arguments = Vec::new();
    for description in descriptions.iter().filter(|description| description.exists()) {
        let argument = Argument::new(description)?;
        if let Some(mistake) = argument.mistake(&arguments) {
            return fatal(format!("the argument '{}' {mistake}", argument.name));
        }
        arguments.push(argument);
    }
    Ok(Parser { arguments, words }.parse().unwrap_or_default())
}
