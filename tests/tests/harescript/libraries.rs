//! The built-in libraries, and how others are found.

use rustward_tests::{Ran, files_in, in_repository, sandbox};

/// The runtime's functions are found by name, so only rustc can tell that one is missing.
#[test]
fn every_declared_function_exists() {
    let folder = in_repository("transpiler/core/src/lang/harescript/library");
    let (mut loads, mut pointers) = (String::new(), Vec::new());
    for path in ["", "internal", "util"].map(|inner| files_in(&folder.join(inner))).concat() {
        let Ok(text) = std::fs::read_to_string(&path) else { continue };
        loads += &format!("LOADLIB \"wh::{}\";\n", path.strip_prefix(&folder).unwrap().display());
        let heads = text.lines().filter_map(|line| line.strip_prefix("PUBLIC ")?.split_once('('));
        for (head, _) in
            heads.filter(|(head, _)| !head.contains("OBJECTTYPE") && !head.contains(":="))
        {
            let brackets = if head.contains("AGGREGATE") { "[](#1)" } else { "" };
            pointers.push(format!("PTR {}{brackets}", head.rsplit(' ').next().unwrap()));
        }
    }
    assert!(pointers.len() > 200);
    let script = format!("<?wh {loads} Print(ToString(Length([{}])));", pointers.join(",\n"));
    let sandbox = sandbox!();
    sandbox.write("every_function.whscr", script);
    sandbox.package_of_script("every_function.whscr", "package");
    // The libraries spell out pi, and have functions of many arguments and variables that go unused.
    let allowed =
        ["-Aclippy::approx_constant", "-Aclippy::too_many_arguments", "-Aunused_variables"];
    sandbox
        .cargo("package", &[&["clippy", "--", "-D", "warnings"][..], &allowed].concat())
        .output();
}

#[test]
fn a_webhare_tree_is_searched_and_only_what_is_used_must_work() {
    let library = "<?wh PUBLIC SCHEMA < TABLE <INTEGER id> users > shop;\n\
        PUBLIC STRING FUNCTION Useful() { RETURN \"useful\"; }\n\
        PUBLIC MACRO Idle() {}\n\
        PUBLIC MACRO Serve() { OpenPrimary(); }\n\
        PUBLIC MACRO Pair() { RECORD r := SELECT FROM shop.users AS a, shop.users AS b WHERE ok; }\n\
        PUBLIC OBJECTTYPE Sheet < OBJECT rules; PUBLIC MACRO Empty() { DELETE FROM this->rules ALL; } >;\n";
    let sandbox = sandbox!();
    sandbox.write("tree/whtree/modules/system/whlibs/util/some.whlib", library).write(
        "tree/whtree/modules/shop/lib/a.whlib",
        "<?wh LOADLIB \"wh::util/some.whlib\" EXPORT Useful, Serve, Pair, Sheet;",
    );
    let transpile = |code: &str| {
        sandbox.write("a.whscr", format!("<?wh LOADLIB \"mod::shop/lib/a.whlib\"; {code}"));
        sandbox.rustward(&["transpile", "-I", "tree", "a.whscr"])
    };
    let rust = transpile("Print(Useful());").output();
    assert!(rust.contains("fn useful") && !rust.contains("idle"));
    for (code, message) in [
        ("Serve();", "OpenPrimary"),
        ("Pair();", "needs WebHare's database"),
        ("NEW Sheet->Empty();", "expected an array"),
    ] {
        assert!(transpile(code).output().contains(message));
    }
    sandbox.rustward(&["check", "a.whscr"]).assert_fails(1, "cannot find the library");
    sandbox.rustward(&["check", "--syntax-only", "a.whscr"]).output();
}

#[test]
fn a_partial_built_in_library_is_completed_by_webhares_and_replaced_by_the_users() {
    let library = "<?wh PUBLIC STRING FUNCTION Extra() { RETURN \"extra\"; }\n\
        PUBLIC STRING ARRAY FUNCTION GetConsoleArguments() { RETURN [ \"theirs\" ]; }";
    let sandbox = sandbox!();
    sandbox.write("whlibs/os.whlib", library).write("own/os.whlib", library);
    sandbox.write(
        "a.whscr",
        "<?wh LOADLIB \"wh::os.whlib\"; Print(Extra() || GetConsoleArguments()[0]);",
    );
    let transpile = |folder| sandbox.rustward(&["transpile", "-I", folder, "a.whscr"]).output();
    assert!(transpile("whlibs").contains("wh::get_console_arguments"));
    assert!(transpile("own").contains("theirs"));

    let preload = "modules/system/lib/internal/harescript/preload.whlib";
    sandbox.write(preload, "<?wh Print('attached');");
    sandbox.write("c.whscr", format!("<?wh LOADLIB '{}';", preload.replace("modules/", "mod::")));
    assert!(!sandbox.rustward(&["transpile", "-I", ".", "c.whscr"]).output().contains("attached"));

    sandbox.write(
        "b.whscr",
        "<?wh LOADLIB \"wh::os.whlib\"; LOADLIB \"relative::own/os.whlib\"; GetConsoleArguments();",
    );
    assert!(sandbox.rustward(&["transpile", "b.whscr"]).output().contains("theirs"));
}

#[test]
fn a_package_has_only_the_features_that_its_script_uses() {
    let sandbox = sandbox!();
    let features = |code: &str| {
        let loads = "LOADLIB \"wh::crypto.whlib\"; LOADLIB \"wh::datetime.whlib\";";
        sandbox.write("a.whscr", format!("<?wh {loads} DATETIME moment; Print({code});"));
        sandbox.rustward(&["transpile", "a.whscr", "--crate", "package"]).output();
        let manifest = sandbox.read("package/Cargo.toml");
        ["-crypto", "-deflate", "-zones"].map(|feature| manifest.contains(feature))
    };
    assert_eq!(features("FormatISO8601DateTime(moment, [ extended := FALSE ])"), [false; 3]);
    assert_eq!(features("FormatISO8601DateTime(moment, '', '', 'CET')"), [false, false, true]);
    assert_eq!(features("GetMD5Hash('')"), [true, false, false]);
}

#[test]
fn a_tool_takes_arguments_and_keeps_a_file_that_it_cannot_replace() {
    let sandbox = sandbox!();
    let tool = in_repository("examples/daily_totals.whscr");
    sandbox.rustward(&["build", tool.to_str().unwrap(), "-o", "totals"]).output();
    sandbox.write("sales.csv", "amount,time\r\n2,2024-05-01T16:00:00Z");
    let shell = |line: &str| {
        let ran = Ran::of(&mut sandbox.shell(line), b"");
        (ran.status, ran.stderr)
    };
    let command = "./totals --zone Asia/Tokyo --output=days.json sales.csv";
    assert_eq!(shell(command), (Some(0), String::new()));
    let days = sandbox.read("days.json");
    assert!(days.contains("\"day\": \"2024-05-02\""));

    let (status, said) = shell(&format!("trap '' XFSZ; ulimit -f 0; {command}"));
    assert!(status == Some(1) && said.contains("Unable to create file 'days.json'"), "{said}");
    assert_eq!(sandbox.read("days.json"), days);
    assert_eq!(files_in(&sandbox.path("")).len(), 3);

    let (status, said) = shell("./totals --help");
    assert!(status == Some(1) && said.starts_with("usage:"), "{said}");
}

#[test]
fn the_transpiler_knows_the_members_of_the_built_in_types() {
    let known = include_str!(
        "../../../transpiler/core/src/lang/harescript/check/refine/built_in_members.txt"
    );
    let members = rustward_runtime::harescript::built_in_members().into_iter();
    let lines =
        members.map(|(name, is_method)| format!("{name}{}", if is_method { "()" } else { "" }));
    assert_eq!(Vec::from_iter(known.lines()), Vec::from_iter(lines));
}

#[test]
fn what_a_library_lacks_is_an_error_only_if_it_runs() {
    let sandbox = sandbox!();
    sandbox
        .write("lacking.whlib", include_str!("lacking.whlib"))
        .write("a.whscr", "<?wh LOADLIB 'relative::lacking.whlib';\nPrint(Guarded(FALSE));\nTRY Start(); FINALLY Print('no');");
    let checked = sandbox.rustward(&["check", "a.whscr"]);
    assert_eq!(checked.stderr.matches("warning:").count(), 1);
    assert!(checked.stderr.contains("`GetSystemHostName`, `MakeObject`"), "{}", checked.stderr);

    let ran = sandbox.rustward(&["run", "a.whscr"]);
    ran.assert_fails_at("lacking.whlib", 5);
    assert_eq!(ran.stdout, b"plain caught");
    let calls = "WebHare has `MakeObject`, but rustward does not\n  \
        called from lacking.whlib:6\n  called from lacking.whlib:7\n  called from a.whscr:3\n -->";
    assert!(ran.stderr.contains(calls) && !ran.stderr.contains("warning"), "{}", ran.stderr);

    for (code, message) in
        [("MakeObject('a', 'b');", "WebHare has `MakeObject`"), ("Native();", "is EXTERNAL")]
    {
        sandbox.write("a.whscr", format!("<?wh LOADLIB 'relative::lacking.whlib'; {code}"));
        sandbox.rustward(&["check", "a.whscr"]).assert_fails(1, message);
    }
}
