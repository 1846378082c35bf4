//! LOADLIB: finds each library, and checks it once.

use super::{Checker, Frame, Symbol, Symbols, Unit};
use crate::lang::Job;
use crate::lang::harescript::tree::*;
use crate::lang::harescript::types::NOTHING;
use crate::lang::harescript::{ast, parse};
use crate::options::Target;
use crate::source::{Diagnostic, FileId, Span};
use crate::syntax::{MAX_NESTING, lookalike_hint, too_deep};
use std::collections::{HashMap, HashSet};
use std::mem::{replace, take};
use std::path::{Path, PathBuf};

const SYSTEM: &str = "wh::system.whlib";
const ALGORITHMS: &str = "wh::util/algorithms.whlib";

macro_rules! core_libraries {
    ($($name:literal)*) => {
        [$((concat!("wh::", $name, ".whlib"), include_str!(concat!("../library/", $name, ".whlib")))),*]
    };
}

const CORE: [(&str, &str); 18] = core_libraries!(
    "system" "datetime" "files" "float" "money" "promise" "regex" "util/algorithms" "util/stringparser"
    "os" "crypto" "ipc" "util/langspecific" "util/localization" "internal/callbacks"
    "internal/interface" "internal/libz" "internal/preload"
);

/// These core libraries have only a part of WebHare's, whose file can add the rest.
const PARTIAL: [&str; 8] = [
    ALGORITHMS,
    "wh::os.whlib",
    "wh::crypto.whlib",
    "wh::ipc.whlib",
    "wh::util/langspecific.whlib",
    "wh::util/localization.whlib",
    "wh::internal/callbacks.whlib",
    "wh::internal/libz.whlib",
];

#[derive(Default)]
pub struct Libraries {
    /// What each makes public. One that is still being loaded has nothing here.
    loaded: HashMap<PathBuf, Option<Symbols>>,
    /// Those whose errors have been reported.
    failed: HashSet<PathBuf>,
    depth: usize,
    /// Calls of the libraries' main code, in order.
    starts: Block,
    /// Calls of their DEINITMACROs.
    ends: Block,
}

/// Inside a macro, a script with no `<?wh` is all code.
pub fn parse_main(job: &mut Job) -> ParsedFile {
    let text = &job.sources.file(FileId::MAIN).text;
    let start = match job.options.target {
        Target::Macro if !text.contains("<?wh") => parse::Start::Code,
        Target::Macro if !job.options.rust_lines.is_empty() => parse::Start::PaddedText,
        _ => parse::Start::Text,
    };
    parse_file(job, FileId::MAIN, start)
}

/// A file with syntax errors is an `Err`. It is not checked, but the libraries that it loads are.
type ParsedFile = Result<ast::File, ast::File>;

fn parse_file(job: &mut Job, id: FileId, start: parse::Start) -> ParsedFile {
    warn_of_spoilt_tags(job, id);
    let (file, errors) = parse::file(job.sources.file(id), id, start);
    let parsed = if errors.is_empty() { Ok(file) } else { Err(file) };
    errors.into_iter().for_each(|error| job.diagnostics.push(error));
    parsed
}

/// A `<?wh` opens code only before a plain space. Otherwise the code would be printed as text.
fn warn_of_spoilt_tags(job: &mut Job, file: FileId) {
    let text = &job.sources.file(file).text;
    for (start, tag) in text.match_indices("<?wh") {
        let end = start + tag.len();
        if let Some(hint) = lookalike_hint(&String::from_iter(text[end..].chars().next())) {
            let message = "this `<?wh` opens no code, so what follows is printed";
            job.diagnostics
                .push(Diagnostic::warning(Span::new(file, start, end), message).hint(hint));
        }
    }
}

/// Each public declaration in a core library starts a line.
fn declares(text: &str, key: &str) -> bool {
    text.lines().filter(|line| line.starts_with("PUBLIC")).any(|line| {
        let mut words = line.split(['(', ':']).next().unwrap_or_default().split_whitespace();
        words.any(|word| word.eq_ignore_ascii_case(key))
    })
}

/// The core library that has this name.
pub fn core_library_with(name: &ast::Name) -> Option<&'static str> {
    CORE.iter().find(|core| declares(core.1, &name.key)).map(|core| core.0)
}

/// Whether the core's function of this name gives way. A script that has its own must keep working
/// when the core gains one.
fn is_replaceable(key: &str) -> bool {
    let mut ends = CORE.iter().filter_map(|core| core.1.split_once("may replace what follows"));
    ends.any(|(_, end)| declares(end, key))
}

fn call(function: FunctionId, span: Span) -> Stmt {
    Stmt::Evaluate(Expr::leaf(Kind::Call(function), NOTHING, span))
}

impl Checker<'_, '_> {
    pub(super) fn script(&mut self) -> Option<()> {
        let mut file = parse_main(self.job);
        let identity = self.job.loader.identity(&self.job.sources.file(FileId::MAIN).path);
        self.libraries.loaded.insert(identity, None);
        self.program.header = file.as_mut().map(|file| take(&mut file.header)).unwrap_or_default();
        let (mut main, public) = self.file(&file, Some(FileId::MAIN), "run")?;
        let (span, mut body) = (self.program[main].span, take(&mut self.libraries.starts));
        if self.libraries.ends.is_empty() {
            if let Code::Body(own) = &mut self.program[main].code {
                own.splice(0..0, body);
            }
        } else {
            // They must run after a RETURN too.
            self.program[main].name = "run script".into();
            body.push(call(main, span));
            body.extend(take(&mut self.libraries.ends).into_iter().rev());
            main = self.add_function("run", Some(FileId::MAIN), span);
            self.program[main].code = Code::Body(body);
        }
        self.program.main = main;
        let function = |symbol| if let Symbol::Function(id) = symbol { Some(id) } else { None };
        self.program.public = public.into_values().filter_map(function).collect();
        self.program.public.sort();
        Some(())
    }

    /// Gives its main code, and what it makes public.
    fn file(
        &mut self,
        parsed: &ParsedFile,
        id: Option<FileId>,
        main_name: &str,
    ) -> Option<(FunctionId, Symbols)> {
        let start = Span::new(id.unwrap_or(FileId::MAIN), 0, 0);
        let mut unit = Unit { file: id, ..Unit::default() };
        if !matches!(self.libraries.loaded.get(Path::new(SYSTEM)), Some(None)) {
            unit.imported = self.library(SYSTEM, start, None)?;
        }
        let (Ok(file) | Err(file)) = parsed;
        let mut is_whole = parsed.is_ok();
        for load in &file.loads {
            let Some(public) = self.library(&load.library, load.span, id) else {
                is_whole = false;
                continue;
            };
            for name in &load.exports {
                match public.get(&name.key) {
                    Some(&symbol) => _ = unit.public.insert(name.key.clone(), symbol),
                    None if id == Some(FileId::MAIN) || !load.library.starts_with("wh::") => {
                        self.error(
                            name.span,
                            format!("`{}` is not public in {}", name.text, load.library),
                        );
                    }
                    None => {}
                }
            }
            for (key, symbol) in public {
                let known = *unit.imported.get(&key).unwrap_or(&symbol);
                // What a core library has may also be in a library that WebHare's own loads.
                let chosen = match (self.is_core(known), self.is_core(symbol)) {
                    _ if known == symbol => known,
                    (false, false) => Symbol::Ambiguous,
                    (true, false) if is_replaceable(&key) => symbol,
                    (false, true) if !is_replaceable(&key) => symbol,
                    _ => known,
                };
                unit.imported.insert(key, chosen);
            }
        }
        if !is_whole {
            return None;
        }
        let main = self.add_function(main_name, id, start);
        let outer = (
            replace(&mut self.unit, unit),
            replace(&mut self.frame, Frame { function: main, ..Frame::default() }),
        );
        let stmts = self.top_level(&file.stmts);
        let mut unit = replace(&mut self.unit, outer.0);
        self.frame = outer.1;
        unit.constants.extend(stmts);
        self.program[main].code = Code::Body(unit.constants);
        self.libraries.ends.extend(unit.deinit.map(|deinit| call(deinit, start)));
        Some((main, unit.public))
    }

    fn is_core(&self, symbol: Symbol) -> bool {
        match symbol {
            Symbol::Function(id) => self.program[id].file.is_none(),
            Symbol::Class(id) => self.program[id].file.is_none(),
            Symbol::Variable(id) => {
                self.program[id].home.is_some_and(|home| self.program[home].file.is_none())
            }
            _ => false,
        }
    }

    fn library(&mut self, name: &str, span: Span, from: Option<FileId>) -> Option<Symbols> {
        let name = match name {
            // WebHare loads this one for every script too.
            "wh::internal/hsservices.whlib" => SYSTEM,
            "mod::system/lib/internal/harescript/preload.whlib" => "wh::internal/preload.whlib",
            _ => name,
        };
        let Some(core) = CORE.iter().find(|core| core.0 == name) else {
            let found = self.find(name, span, from).map_err(|fault| self.report(fault)).ok()?;
            return self.load(name, span, found, None);
        };
        let is_partial = from.is_some() && PARTIAL.contains(&name);
        let mut public = Symbols::default();
        if let Some(found) = is_partial.then(|| self.find(name, span, from).ok()).flatten() {
            let is_webhares =
                self.job.loader.identity(&found.0).iter().any(|part| part == "whlibs");
            if is_webhares {
                public = self.load(name, span, found, None)?;
            } else if name != ALGORITHMS {
                // It is the user's own. Scripts rely on the built-in algorithms, but on no other.
                return self.load(name, span, found, None);
            }
        }
        public.extend(self.load(name, span, (name.into(), Vec::new()), Some(core.1))?);
        Some(public)
    }

    /// Checks a file, or the text of a core library, unless that has been done.
    fn load(
        &mut self,
        name: &str,
        span: Span,
        (path, bytes): (PathBuf, Vec<u8>),
        core: Option<&'static str>,
    ) -> Option<Symbols> {
        let identity = if core.is_some() { path.clone() } else { self.job.loader.identity(&path) };
        let fault = match self.libraries.loaded.get(&identity) {
            Some(Some(public)) => return Some(public.clone()),
            Some(None) if self.libraries.failed.contains(&identity) => return None,
            Some(None) => Some(Diagnostic::error(
                span,
                format!("{name} loads itself, by way of this LOADLIB"),
            )),
            None => (self.libraries.depth > MAX_NESTING).then(|| too_deep(span, "libraries")),
        };
        let read = match (fault, core) {
            (Some(fault), _) => Err(fault),
            (None, Some(text)) => parse::built_in(text).map(|file| (Ok(file), None)),
            (None, None) => (self.job.sources.add(&path, &bytes))
                .map(|id| (parse_file(self.job, id, parse::Start::Text), Some(id))),
        };
        let (file, id) = read.map_err(|fault| self.report(fault)).ok()?;
        self.libraries.loaded.insert(identity.clone(), None);
        self.libraries.depth += 1;
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        let checked = self.file(&file, id, &format!("load {stem}"));
        self.libraries.depth -= 1;
        self.libraries.failed.extend(checked.is_none().then(|| identity.clone()));
        let (main, public) = checked?;
        let Function { code, faults, .. } = &self.program[main];
        // A core library's variables keep the default values that they start with.
        let is_code = |stmt: &Stmt| match stmt {
            Stmt::Assign(_, value) if core.is_some() => !matches!(value.kind, Kind::Default),
            _ => !matches!(stmt, Stmt::Comment(_)),
        };
        let has_code = matches!(code, Code::Body(body) if body.iter().any(is_code));
        self.libraries.starts.extend((has_code || !faults.is_empty()).then(|| call(main, span)));
        self.libraries.loaded.insert(identity, Some(public.clone()));
        Some(public)
    }

    fn find(
        &self,
        name: &str,
        span: Span,
        from: Option<FileId>,
    ) -> Result<(PathBuf, Vec<u8>), Diagnostic> {
        let (prefix, rest) = name.split_once("::").unwrap_or(("relative", name));
        let (module, inside) = rest.split_once('/').unwrap_or((rest, ""));
        let (tails, folders): (_, &[&str]) = match prefix {
            "wh" => (
                vec![rest.to_owned()],
                &["", "whlibs", "modules/system/whlibs", "whtree/modules/system/whlibs"],
            ),
            "module" => (
                ["lib", "include"].map(|kind| format!("{module}/{kind}/{inside}")).into(),
                &["", "modules", "whtree/modules"],
            ),
            _ => (vec![rest.to_owned()], &["", "modules", "whtree/modules"]),
        };
        let beside = from
            .filter(|_| prefix == "relative")
            .and_then(|from| self.job.sources.file(from).path.parent());
        let roots = self
            .job
            .options
            .search_path()
            .flat_map(|root| folders.iter().map(|folder| root.join(folder)));
        let places = beside.map(Path::to_owned).into_iter().chain(roots);
        let mut paths = places.flat_map(|place| tails.iter().map(move |tail| place.join(tail)));
        let found =
            paths.find_map(|path| self.job.loader.read(&path).ok().map(|bytes| (path, bytes)));
        found.ok_or_else(|| not_found(name, span))
    }
}

fn not_found(name: &str, span: Span) -> Diagnostic {
    let fault = Diagnostic::error(span, format!("cannot find the library {name}"));
    let stem =
        |name: &str| name.trim_start_matches("wh::").trim_end_matches(".whlib").to_lowercase();
    match CORE.iter().find(|core| stem(core.0) == stem(name)) {
        Some(core) => fault.suggest(Some(core.0)),
        None => fault.hint(
            "only the core `wh::` libraries are built in; name a WebHare tree or another folder with `-I`",
        ),
    }
}
