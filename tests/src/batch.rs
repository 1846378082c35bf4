//! Many emitted programs as one crate, which rustc gets through faster than a crate for each.

/// The variable that says which of them to run, by its module's name.
pub const CHOSEN_PROGRAM: &str = "RUSTWARD_TEST_PROGRAM";

/// The name and text of each file of a crate that has these programs, by their modules' names.
/// The first is `main.rs`.
pub fn crate_of_programs(programs: &[(String, String)]) -> Vec<(String, String)> {
    const ENTRY: &str = "pub(crate) fn start_for_test() -> ::std::process::ExitCode { main() }";
    let (mut modules, mut arms, mut files) = (String::new(), String::new(), Vec::new());
    for (name, rust) in programs {
        modules += &format!("mod {name};\n");
        arms += &format!("{name:?} => {name}::start_for_test(),\n");
        files.push((format!("{name}.rs"), format!("{rust}\n{ENTRY}\n")));
    }
    let chosen = format!("std::env::var({CHOSEN_PROGRAM:?}).unwrap().as_str()");
    let body = format!("match {chosen} {{\n{arms}other => panic!(\"no {{other}}\"),\n}}");
    let main = format!("{modules}fn main() -> std::process::ExitCode {{ {body} }}");
    files.insert(0, ("main.rs".to_owned(), main));
    files
}
