//! `dofile`, `loadfile` and `compilestring`, which find source that was transpiled with the program.

use super::errors::Result;
use super::function::Definition;
use super::table::Table;
use super::value::{NULL, Value};
use super::vm::Vm;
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

/// The steps of a path, without those that lead nowhere.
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

impl Vm {
    pub(super) fn load_file(&self, path: &[u8]) -> Result<Value> {
        let path = String::from_utf8_lossy(path);
        let wanted = steps(&path);
        let is_it = |source: &&Source| match source.found_by {
            FoundBy::Paths(paths) => paths.iter().any(|path| steps(path) == wanted),
            FoundBy::Text(_) => false,
        };
        match self.program.sources.iter().find(is_it) {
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
