//! Files that lead back to themselves.

use rustward_tests::sandbox;

#[test]
fn a_cycle_is_refused_where_it_closes() {
    let sandbox = sandbox!();
    for (name, other) in [("a", "b"), ("b", "a")] {
        sandbox
            .write(format!("{name}.ldpl"), format!("\nINCLUDE \"{other}.ldpl\"\nPROCEDURE:\n"))
            .write(format!("{name}.whlib"), format!("<?wh\nLOADLIB \"{other}.whlib\";\n"));
    }
    for extension in ["ldpl", "whlib"] {
        let ran = sandbox.rustward(&["check", &format!("a.{extension}")]);
        ran.assert_fails_at(&format!("b.{extension}"), 2);
        assert!(ran.stderr.contains("itself") && ran.stderr.len() < 500, "{}", ran.stderr);
    }
}

/// `dofile` is a call, which may be conditional, so only an endless one is a fault.
#[test]
fn squirrels_cycle_is_recursion() {
    let sandbox = sandbox!();
    sandbox.write("a.nut", "\ndofile(\"a.nut\");\nprint(1);");
    let ran = sandbox.rustward(&["run", "a.nut"]);
    ran.assert_fails_at("a.nut", 2);
    assert!(ran.stderr.len() < 5000, "{} bytes", ran.stderr.len());
}

#[test]
fn a_computed_squirrel_path_takes_only_the_scripts_that_it_may_mean() {
    let sandbox = sandbox!();
    for number in 0..=200 {
        sandbox.write(format!("many/{number}.nut"), "");
    }
    sandbox.write("few/a.nut", "").write("few/b.nut", "").write(".hidden/a.nut", "");
    let transpile =
        |call: &str| sandbox.write("main.nut", call).rustward(&["transpile", "main.nut"]);
    let taken = |call| {
        let rust = transpile(call).output();
        ["few/a.nut", "few/b.nut", "many/7.nut", ".hidden/a.nut"].map(|path| rust.contains(path))
    };
    assert_eq!(taken("dofile(\"few/\" + vargv[0])"), [true, true, false, false]);
    assert_eq!(taken("dofile(vargv[0] + \"/a.nut\")"), [true, false, false, false]);
    assert_eq!(taken("this.loadfile(\"few/\" + \"b.nut\")"), [false, true, false, false]);
    assert!(transpile("dofile(vargv[0])").stderr.contains("more than 200 scripts"));
}
