//! `dofile`, `loadfile` and `compilestring`, which find source that was transpiled with the program.

use super::errors::Result;
use super::function::Definition;
use super::table::Table;
use super::value::{NULL, Value};
use super::vm::{Program, Vm};
use std::fs;
use std::path::Path;

/// A file, or the text of a `compilestring`.
pub struct Source {
    pub found_by: FoundBy,
    /// Its top level, or the message of its syntax error.
    pub main: std::result::Result<&'static Definition, &'static str>,
    /// What it declares. They are listed only if the program can ask for them while it runs.
    pub constants: &'static [(&'static str, Constant)],
}

pub enum FoundBy {
    /// Any of these paths.
    Paths(&'static [&'static str]),
    Text(&'static [u8]),
}

#[derive(Clone, Copy)]
pub enum Constant {
    Null,
    Integer(i64),
    Float(f32),
    Bool(bool),
    String(&'static [u8]),
    Enum(&'static [(&'static str, Constant)]),
}

impl Source {
    pub(super) fn definition(&self) -> Option<&'static Definition> {
        self.main.ok()
    }
}

/// The components of a path, with `.` and `..` resolved lexically.
fn steps(path: &str) -> Vec<&str> {
    let mut steps = Vec::new();
    for step in path.split(['/', '\\']) {
        match (step, steps.last()) {
            ("." | "", _) => {}
            ("..", Some(&last)) if last != ".." => _ = steps.pop(),
            _ => steps.push(step),
        }
    }
    steps
}

impl Program {
    /// A path means the source that it is listed with. If it is not listed, it means the file that
    /// it leads to on the disk; and if there is none, it is compared step by step.
    fn find_file(&self, path: &str) -> Option<&Source> {
        let all = || {
            self.sources.iter().flat_map(|source| {
                let paths = if let FoundBy::Paths(paths) = source.found_by { paths } else { &[] };
                paths.iter().map(move |&path| (path, source))
            })
        };
        let found = all().find(|&(listed, _)| listed == path).or_else(|| {
            let wanted = steps(path);
            let mut alike = all().filter(|(listed, _)| steps(listed) == wanted);
            let Ok(file) = fs::canonicalize(path) else { return alike.next() };
            let is_file = |listed| fs::canonicalize(listed).is_ok_and(|listed| listed == file);
            alike.chain(all()).find(|&(listed, _)| is_file(listed))
        });
        found.map(|(_, source)| source)
    }
}

impl Vm {
    pub(super) fn load_file(&self, path: &[u8]) -> Result<Value> {
        let path = String::from_utf8_lossy(path);
        match self.program.find_file(&path) {
            Some(source) => self.load(source),
            None if Path::new(&*path).exists() => self.fail(format_args!(
                "cannot load '{path}': it was not transpiled with the program; name its folder with -I"
            )),
            None => self.fail("cannot open the file"),
        }
    }

    pub(super) fn load_text(&self, text: &[u8]) -> Result<Value> {
        let is_it =
            |source: &&Source| matches!(source.found_by, FoundBy::Text(known) if known == text);
        match self.program.sources.iter().find(is_it) {
            Some(source) => self.load(source),
            None => self.fail(
                "cannot compile a string that is made at run time: \
                a transpiled program has no compiler",
            ),
        }
    }

    /// Declares a source's constants, and gives its top level as a function.
    pub(super) fn load(&self, source: &Source) -> Result<Value> {
        let main = source.main.map_err(|message| self.error(message))?;
        self.constants.get().object().inspect(|table| self.declare(table, source.constants));
        Ok(self.function(main))
    }

    fn declare(&self, table: &Table, constants: &'static [(&'static str, Constant)]) {
        for &(name, constant) in constants {
            table.insert(&self.value(name), self.constant(constant));
        }
    }

    /// A long array of literals of several types.
    pub fn array_of_constants(&self, items: &[Constant]) -> Value {
        self.array_of(items.iter().map(|&item| self.constant(item)).collect())
    }

    fn constant(&self, constant: Constant) -> Value {
        match constant {
            Constant::Null => NULL,
            Constant::Integer(integer) => integer.into(),
            Constant::Float(float) => float.into(),
            Constant::Bool(truth) => truth.into(),
            Constant::String(bytes) => self.literal(bytes),
            Constant::Enum(members) => {
                let table = Table::default();
                self.declare(&table, members);
                self.heap.add(table)
            }
        }
    }
}
