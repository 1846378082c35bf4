//! The options that shape a translation, as clap sees them.

use clap::builder::{OsStringValueParser, PossibleValuesParser, TypedValueParser};
use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches};
use rustward_core::{Argument, FLAGS, LANGUAGES, Language};
use std::ffi::OsString;

pub fn language_parser() -> impl TypedValueParser<Value = &'static Language> {
    PossibleValuesParser::new(LANGUAGES.iter().map(|language| language.name))
        .try_map(|name| Language::named(&name).ok_or("no language has this name"))
}

pub struct Arguments(pub Vec<Argument>);

impl Args for Arguments {
    fn augment_args(command: Command) -> Command {
        let editions = Vec::from_iter(LANGUAGES.iter().flat_map(|it| it.editions).copied());
        command.args(FLAGS.iter().map(|flag| {
            let arg = Arg::new(flag.name).value_name(flag.value_name).help(flag.help);
            let arg = match flag.name.strip_prefix("--") {
                Some(long) => arg.long(long),
                None => arg.short(flag.name.chars().last()),
            };
            let arg = match flag.choices(&editions) {
                Some(all) => arg.value_parser(PossibleValuesParser::new(all).map(OsString::from)),
                None => arg.value_parser(OsStringValueParser::new()),
            };
            arg.global(true).action(ArgAction::Append)
        }))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Arguments::augment_args(command)
    }
}

impl FromArgMatches for Arguments {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Arguments, clap::Error> {
        let of_flag = |name: &'static str| {
            let values = matches.get_many::<OsString>(name).into_iter().flatten();
            values.map(move |value| Argument::new(name, value))
        };
        Ok(Arguments(FLAGS.iter().flat_map(|flag| of_flag(flag.name)).collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Arguments::from_arg_matches(matches).map(|more| self.0.extend(more.0))
    }
}
