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
