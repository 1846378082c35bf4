//! Long and deep scripts.

use crate::each;
use rustward_tests::{Ran, sandbox};

fn rustward(verb: &str, code: &str) -> Ran {
    let script = format!("<?wh INTEGER n, k := 1;\n{code}\nPrint(ToString(n));");
    sandbox!().write("a.whscr", script).rustward(&[verb, "a.whscr"])
}

#[test]
fn length_is_not_nesting() {
    let chain = each(800, |i| format!("ELSE IF (n = {}) n := {i};\n", i + 9201));
    let tests = each(2000, |i| format!(" OR n = {i}"));
    let sum = " + k".repeat(10_000);
    let code = format!("n := n{sum}; IF (n = 0) n := 1;\n{chain} IF (k = 0{tests}) n := n + 1;");
    assert_eq!(rustward("run", &code).output(), "800");
}

#[test]
fn a_large_literal_keeps_its_values() {
    let mixed = r##""é😀\"#\\\n", -1.25, -2f, 1e30, -3i64, TRUE, [x := [1.5], "a b" := STRING[]], DEFAULT RECORD, "##;
    let code = format!(
        "INTEGER ARRAY numbers := [{}0]; n := Sum[](numbers);
        IF (EncodeHSON(VARIANT[{mixed}0]) != EncodeHSON(ArraySlice(VARIANT[{}0], 8 * 199))) n := 0;",
        each(50_000, |i| format!("{i}, ")),
        mixed.repeat(200),
    );
    assert_eq!(rustward("run", &code).output(), "1249975000");
}

#[test]
fn nesting_of_256_works_and_more_is_refused() {
    let blocks = |depth| "IF (k = 1) { n := n + 1;\n".repeat(depth) + &"}".repeat(depth);
    let sums = |depth| format!("n := {}n{};", "(k + ".repeat(depth), ")".repeat(depth));
    assert_eq!(rustward("run", &(blocks(256) + &sums(255))).output(), "511");
    let [calls, signs, cells] =
        ["Abs(", "- ", "[a := "].map(|open| format!("n := {}", open.repeat(100_000)));
    let members = format!("RECORD r; n := r{};", ".a".repeat(100_000));
    for code in [blocks(257), blocks(100_000), sums(100_000), calls, signs, cells, members] {
        rustward("check", &code).assert_fails(1, "256");
    }
}

#[test]
fn endless_recursion_is_an_error_at_a_line() {
    let code = "OBJECT FUNCTION* Deeper() { YIELD* Deeper(); RETURN 0; }
        OBJECTTYPE Looping < PUBLIC PROPERTY value(Read, -); INTEGER FUNCTION Read() { RETURN this->value; } >;
        MACRO Again() { Again(); }
        STRING choice := ReadLineFrom(0, 10, TRUE);
        IF (choice = \"2\") Deeper()->Next(); ELSE IF (choice = \"3\") n := NEW Looping()->value; ELSE Again();";
    let sandbox = sandbox!();
    sandbox.write("a.whscr", format!("<?wh INTEGER n;\n{code}"));
    for line in 2..=4 {
        let ran =
            Ran::of(&mut sandbox.command(&["run", "a.whscr"]), format!("{line}\n").as_bytes());
        ran.assert_fails(1, "too deep");
        ran.assert_fails_at("a.whscr", line);
    }
}

#[test]
fn long_chains_are_freed() {
    let code = "OBJECTTYPE Node < PUBLIC OBJECT rest; >;
        MACRO Hold(FUNCTION PTR other) {}
        OBJECT FUNCTION* Wrapped(OBJECT other) { RETURN other; }
        MACRO Build()
        {
          RECORD r; RECORD ARRAY rows; OBJECT o, g; VARIANT ARRAY v; FUNCTION PTR p;
          FOR (n := 0; n < 500000; n := n + 1)
          {
            OBJECT node := NEW Node;
            node->rest := o;
            o := node; r := [ rest := r ]; rows := [ [ rest := rows ] ]; v := VARIANT[v]; p := PTR Hold(p); g := Wrapped(g);
          }
        }
        Build();";
    assert_eq!(rustward("run", code).output(), "500000");
}

/// Each is just long enough to be cut into parts, which must share variables and exceptions.
#[test]
fn long_code_is_cut_into_parts_that_do_the_same() {
    let code = format!(
        "RECORD r := [ one := 1 ];
        INTEGER FUNCTION Checked(INTEGER x) {{ IF (x = 0) THROW NEW Exception('zero'); RETURN x; }}
        OBJECT FUNCTION *Steps(RECORD r) {{ STRING s; INTEGER m; {steps} YIELD m; m := m + Length(s); YIELD m; RETURN 0; }}
        INTEGER ARRAY calls := [{calls}0];
        RECORD wide := [{cells}z := 0];
        n := Sum[](calls) + wide.c59 + Length(''{pieces}){sum};
        TRY calls := [{calls}Checked(0)]; CATCH n := n + Length(calls);
        IF (k = 0) n := 0; {chain} ELSE n := 0;
        IF (k = 1{tests}) n := n + 1;
        FOREVERY (INTEGER m YIELD FROM Steps(r)) n := n + m;
        STRING FUNCTION Same(STRING s, INTEGER x) {{ Checked(x); RETURN s; }}
        STRING label := 'kept';
        WHILE (TRUE) TRY {{ label := Same(label, k - 1); {counting} BREAK; }} CATCH k := 2;
        n := n + Length(label);",
        steps = "m := m + r.one; s := s || r.one; ".repeat(100),
        calls = each(200, |i| format!("Checked({}), ", i + 1)),
        cells = each(60, |i| format!("c{i} := Checked({}), ", i + 1)),
        pieces = " || r.one".repeat(100),
        sum = " + r.one".repeat(400),
        chain = each(100, |i| format!("ELSE IF (r.one + {i} >= 70) n := n + {i};\n")),
        tests = " AND r.one = 1".repeat(70),
        counting = "n := n + Checked(r.one); ".repeat(210),
    );
    let expected = 20_100 + 60 + 100 + 400 + 201 + 69 + 1 + 300 + 210 + 4;
    let ran = rustward("run", &code);
    assert_eq!(ran.output(), expected.to_string());
    assert!(rustward("transpile", &code).output().matches("outlined(").count() > 40);
}
