//! Finds and parses all the source that a program can load.
//!
//! A source sees the constants of the one that loads it, as it does in the reference. A fault in one
//! is only a warning, since the script may never load it, or may catch the error.

use super::ast::*;
use super::parse::{self, Constants, Notable, SyntaxErrors};
use crate::lang::Job;
use crate::options::Target;
use crate::source::{Diagnostic, FileId, Span};
use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf, is_separator};
use std::rc::Rc;

/// A computed path that could mean more files than this under the current folder brings in none.
const MAX_CANDIDATES: usize = 200;

/// A use of a notable name, with what is known of its source.
struct Pending {
    notable: Notable,
    source: usize,
    folder: PathBuf,
    constants: Rc<Constants>,
    is_quiet: bool,
}

/// A literal path in a `dofile` or a `loadfile`.
struct Literal {
    source: usize,
    path: Vec<u8>,
    /// The file that it means there, from the current folder, and that file's source if it exists.
    file: PathBuf,
    found: Option<usize>,
}

struct Loading<'a, 'b> {
    job: &'a mut Job<'b>,
    program: Program,
    /// The source of each file, by its identity.
    files: HashMap<PathBuf, usize>,
    /// The source that each path means at run time.
    paths: BTreeMap<String, usize>,
    literals: Vec<Literal>,
    pending: Vec<Pending>,
    /// The computed paths. They wait until all literals are followed, which decide a file's constants.
    computed: Vec<Pending>,
    /// The scripts under each folder that has been searched for candidates.
    listings: HashMap<PathBuf, Vec<PathBuf>>,
    /// Set while following what may have nothing to do with the program, and so gets no warnings.
    is_quiet: bool,
    has_libraries: bool,
}

pub fn program(job: &mut Job, follows_loads: bool) -> Option<Program> {
    let path = job.sources.file(FileId::MAIN).path.clone();
    let files = HashMap::from([(job.loader.identity(&path), 0)]);
    let mut loading = Loading {
        job,
        program: Program::default(),
        files,
        paths: BTreeMap::from([(path.display().to_string(), 0)]),
        literals: Vec::new(),
        pending: Vec::new(),
        computed: Vec::new(),
        listings: HashMap::new(),
        is_quiet: false,
        has_libraries: false,
    };
    let name = path.display().to_string();
    let folder = path.parent().unwrap_or(Path::new("")).to_owned();
    loading.add(
        Ok(FileId::MAIN),
        name,
        FoundBy::Paths(Vec::new()),
        folder,
        &Constants::new(),
        None,
    );
    if follows_loads {
        loading.follow_all();
    }
    loading.list_paths();
    loading.job.diagnostics.is_empty().then_some(loading.program)
}

impl Loading<'_, '_> {
    /// Parses a source. If it has no file of its own, a syntax error is shown `at` its literal.
    fn add(
        &mut self,
        file: Result<FileId, Diagnostic>,
        name: String,
        found_by: FoundBy,
        folder: PathBuf,
        constants: &Constants,
        at: Option<Span>,
    ) {
        let source = self.program.sources.len();
        let (functions, declared) = (self.program.functions.len(), self.program.constants.len());
        let parsed = file.map_err(SyntaxErrors::from).and_then(|file| {
            parse::source(&mut self.program, self.job, file, &name, constants.clone())
        });
        let (main, declarations) = match parsed {
            Ok(parsed) => {
                let constants = Rc::new(parsed.constants);
                let notables = parsed.notables.into_iter().rev();
                self.pending.extend(notables.map(|notable| Pending {
                    is_quiet: self.is_quiet || notable.is_member,
                    notable,
                    source,
                    folder: folder.clone(),
                    constants: constants.clone(),
                }));
                (Ok(parsed.main), parsed.declarations)
            }
            Err(errors) => {
                self.program.functions.truncate(functions);
                self.program.constants.truncate(declared);
                let SyntaxErrors { thrown, all } = errors;
                if let Some(span) = at {
                    let message = format!("this will throw a syntax error: {thrown}");
                    self.warn(Diagnostic::warning(span, message));
                }
                for error in all.into_iter().filter(|_| at.is_none() && !self.is_quiet) {
                    let hint = match error.message == thrown {
                        true => "loading this file will throw that error".to_owned(),
                        false => format!("loading this file will throw `{thrown}`"),
                    };
                    let warning = || Diagnostic::warning(error.span, &error.message).hint(hint);
                    self.job.diagnostics.push(if source == 0 { error.clone() } else { warning() });
                }
                (Err(thrown), Vec::new())
            }
        };
        self.program.sources.push(Source { name, found_by, main, declarations });
    }

    fn warn(&mut self, warning: Diagnostic) {
        if !self.is_quiet {
            self.job.diagnostics.push(warning);
        }
    }

    fn follow_all(&mut self) {
        while let Some(pending) = self.pending.pop() {
            self.is_quiet = pending.is_quiet;
            match pending.notable {
                Notable { name: "dofile" | "loadfile", arguments: [None, _], .. } => {
                    self.computed.push(pending)
                }
                _ => self.follow(pending),
            }
            while self.pending.is_empty()
                && let Some(computed) = self.computed.pop()
            {
                self.follow_computed(computed);
            }
        }
    }

    fn follow(&mut self, Pending { notable, source, folder, constants, .. }: Pending) {
        let (Notable { name, span, arguments, .. }, constants) = (notable, &*constants);
        let text = |bytes: Vec<u8>| String::from_utf8_lossy(&bytes).into_owned();
        let (message, hint) = match (name, arguments) {
            ("dofile" | "loadfile", [Some(path), _]) => {
                let (bytes, path) = (path.clone(), text(path));
                let (file, found) = self
                    .find_file(&path, Some(&folder), constants)
                    .map_or_else(|| (folder.join(&path), None), |(file, at)| (file, Some(at)));
                self.literals.push(Literal { source, path: bytes, file, found });
                if let Some(found) = found {
                    self.paths.entry(path).or_insert(found);
                    return;
                }
                (
                    format!("`{path}` is not found, so loading it will throw an error"),
                    "it is looked for in the current folder, beside the script, and in each -I folder",
                )
            }
            ("compilestring", [Some(source), name]) => {
                let is_it = |known: &Source| match &known.found_by {
                    FoundBy::Text(known) => *known == source,
                    FoundBy::Paths(_) => false,
                };
                if !self.program.sources.iter().any(is_it) {
                    let name = name.map_or("unnamedbuffer".to_owned(), text);
                    let file = self.job.sources.add_literal(&name, &source);
                    self.add(file, name, FoundBy::Text(source), folder, constants, Some(span));
                }
                return;
            }
            ("compilestring", _) => (
                "this source exists only at run time, so compiling it will throw an error"
                    .to_owned(),
                "a transpiled program has no compiler; only a literal can be compiled in",
            ),
            ("getstackinfos", _) => (
                "`getstackinfos` gives no `locals`".to_owned(),
                "they are Rust variables; `func`, `src` and `line` are given",
            ),
            _ => (
                format!("`{name}` is not supported, and throws an error"),
                "a transpiled program has no bytecode",
            ),
        };
        self.warn(Diagnostic::warning(span, message).hint(hint));
    }

    /// Adds the scripts under the `-I` folders, and those under the current one that the path may mean.
    fn follow_computed(&mut self, Pending { notable, constants, is_quiet, .. }: Pending) {
        self.is_quiet = is_quiet;
        let has_libraries = self.add_libraries(notable.span, &constants);
        let base = match self.job.options.target {
            Target::Program => PathBuf::new(),
            Target::Module | Target::Macro => self.main_folder(),
        };
        let candidates = self.candidates(&base, &notable.affixes);
        let count = candidates.len();
        if !(has_libraries || (1..=MAX_CANDIDATES).contains(&count)) {
            let why = match count {
                0 => "no script under the current folder fits it".to_owned(),
                _ => format!("it could mean more than {MAX_CANDIDATES} scripts"),
            };
            let message = format!(
                "this path is computed and {why}, so it finds only files that other lines name"
            );
            let hint = "with `-I FOLDER`, it finds every script under that folder";
            self.warn(Diagnostic::warning(notable.span, message).hint(hint));
        }
        self.is_quiet = true;
        for path in candidates.iter().filter(|_| count <= MAX_CANDIDATES) {
            self.add_under(&base, path, &constants);
        }
    }

    /// The scripts under `base` that a path with this start and end may mean.
    fn candidates(&mut self, base: &Path, affixes: &[Vec<u8>; 2]) -> Vec<PathBuf> {
        let [start, end] = affixes.each_ref().map(|affix| String::from_utf8_lossy(affix));
        let folder = Path::new(&start[..start.rfind(is_separator).map_or(0, |last| last + 1)]);
        let folder = if folder.has_root() { base.to_owned() } else { base.join(folder) };
        let fits = |path: &&PathBuf| {
            let name = path.file_name().unwrap_or_default().to_string_lossy();
            end.rsplit_once(is_separator).map_or(name.ends_with(&*end), |(_, whole)| name == whole)
        };
        let list =
            |folder: &PathBuf| self.job.loader.files_under(folder, "nut").unwrap_or_default();
        self.listings.entry(folder).or_insert_with_key(list).iter().filter(fits).cloned().collect()
    }

    fn main_folder(&self) -> PathBuf {
        self.job.sources.file(FileId::MAIN).path.parent().unwrap_or(Path::new("")).to_owned()
    }

    /// The current folder comes first, as it is the only one that `sq` searches.
    fn find_file(
        &mut self,
        spelled: &str,
        beside: Option<&Path>,
        constants: &Constants,
    ) -> Option<(PathBuf, usize)> {
        let (main, options) = (self.main_folder(), self.job.options);
        let folders = [Path::new(""), &main].into_iter().chain(beside).chain(options.search_path());
        folders
            .map(|folder| folder.join(spelled))
            .find_map(|path| self.add_file(&path, constants).map(|source| (path, source)))
    }

    /// Gives the file's source, if it can be read.
    fn add_file(&mut self, path: &Path, constants: &Constants) -> Option<usize> {
        let (identity, name) = (self.job.loader.identity(path), path.display().to_string());
        if !self.files.contains_key(&identity) {
            let bytes = self.job.loader.read(path).ok()?;
            self.files.insert(identity.clone(), self.program.sources.len());
            let (file, folder) =
                (self.job.sources.add(path, &bytes), path.parent().unwrap_or(path).to_owned());
            self.add(file, name.clone(), FoundBy::Paths(Vec::new()), folder, constants, None);
        }
        let source = self.files[&identity];
        self.paths.insert(name, source);
        Some(source)
    }

    /// Adds a file that is also found by its path from `folder`, unless a folder that is searched
    /// earlier has a file with that path.
    fn add_under(&mut self, folder: &Path, path: &Path, constants: &Constants) {
        self.add_file(path, constants);
        let short = path.strip_prefix(folder).unwrap_or(path).to_string_lossy();
        if let Some((_, source)) = self.find_file(&short, None, constants) {
            self.paths.insert(short.into_owned(), source);
        }
    }

    /// Gives each source its paths, and redirects the literals that those would mislead.
    fn list_paths(&mut self) {
        for Literal { source, path, file, found } in self.literals.drain(..) {
            if self.paths.get(&*String::from_utf8_lossy(&path)) != found.as_ref() {
                self.program.redirected_paths.insert((source, path), file.display().to_string());
            }
        }
        for (path, &source) in &self.paths {
            if let FoundBy::Paths(paths) = &mut self.program.sources[source].found_by {
                paths.push(path.clone());
            }
        }
    }

    /// Gives whether there are any folders.
    fn add_libraries(&mut self, span: Span, constants: &Constants) -> bool {
        let folders = &self.job.options.libraries;
        for folder in folders.iter().filter(|_| !self.has_libraries).collect::<Vec<_>>() {
            let files = self.job.loader.files_under(folder, "nut").unwrap_or_else(|error| {
                self.job.diagnostics.push(Diagnostic::error(
                    span,
                    format!("cannot read `{}`: {error}", folder.display()),
                ));
                Vec::new()
            });
            files.iter().for_each(|path| self.add_under(folder, path, constants));
        }
        self.has_libraries = true;
        !folders.is_empty()
    }
}
