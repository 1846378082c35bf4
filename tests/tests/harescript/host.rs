//! A Rust host and a `Program`.

use rustward_runtime::harescript::{Array, DateTime, Money, Record, Text, Variant};

mod script {
    rustward_macros::harescript! {r#"
        LOADLIB "wh::datetime.whlib";

        INTEGER counter := 10;
        STRING FUNCTION Lookup(STRING name, INTEGER number) __ATTRIBUTES__(EXTERNAL);
        MACRO Note() __ATTRIBUTES__(EXTERNAL);

        PUBLIC INTEGER FUNCTION Bump() { counter := counter + 1; RETURN counter; }
        PUBLIC DATETIME FUNCTION Tomorrow(DATETIME day) { RETURN AddDaysToDate(1, day); }
        PUBLIC MONEY FUNCTION Half(MONEY amount) { RETURN amount / 2; }
        PUBLIC STRING FUNCTION TypeOf(VARIANT value) { RETURN GetTypeName(TypeID(value)); }
        PUBLIC STRING ARRAY FUNCTION Words(STRING text) { RETURN Tokenize(text, " "); }
        PUBLIC RECORD FUNCTION Oldest(RECORD ARRAY people) { RETURN SELECT * FROM people ORDER BY born; }
        PUBLIC MACRO Echo() { Note(); Print(ReadLineFrom(0, 100, TRUE) || "!"); }
        PUBLIC INTEGER FUNCTION Endless(INTEGER n) { RETURN Endless(n + 1) + n; }
        PUBLIC INTEGER FUNCTION Down(INTEGER n) { RETURN n = 0 ? 0 : Down(n - 1) + 1; }
        PUBLIC MACRO Fail(BOOLEAN fatally) { IF (fatally) Abort("stop"); THROW NEW Exception("no"); }
        PUBLIC MACRO Quit() { TerminateScript(); }
        PUBLIC INTEGER FUNCTION Take(OBJECT source) { RETURN source->Next().value; }
        PUBLIC OBJECT FUNCTION* Numbers() { WHILE (TRUE) YIELD Bump(); }

        PUBLIC STRING FUNCTION Ask(STRING name)
        {
          TRY
            RETURN Lookup(name, counter);
          CATCH (OBJECT e)
            RETURN "caught " || e->what;
        }

        Print("started;");
    "#}
}

mod bare {
    rustward_macros::harescript! {
        PUBLIC INTEGER FUNCTION Run(INTEGER ARRAY numbers)
        {
          INTEGER total;
          FOREVERY (INTEGER n FROM numbers)
            total := total + n * #n;
          RETURN total;
        }
    }
}

fn program() -> script::Program {
    let mut program = script::Program::new();
    program.output(std::io::sink());
    program
}

#[test]
fn values_have_rust_types() {
    let mut program = program();
    let day = program.tomorrow(DateTime::from_unix_millis(0)).unwrap();
    assert_eq!(day.unix_millis(), 86_400_000);
    assert_eq!(program.half(Money::from(5)).unwrap().to_string(), "2.5");
    assert_eq!(program.type_of(Array::from([1_i64])).unwrap(), "INTEGER64 ARRAY");
    assert_eq!(*program.words("a b").unwrap(), ["a", "b"].map(Text::from));
    let person = |name: &str, born: i32| Record::empty().with("name", name).with("born", born);
    let oldest = program.oldest(vec![person("Alan", 1912), person("Ada", 1815)]).unwrap();
    assert_eq!(oldest.get("Name"), Some(&Variant::from("Ada")));
    assert!(!program.oldest([]).unwrap().exists());
}

#[test]
fn source_needs_no_quotes_and_may_use_the_programs_own_names() {
    assert_eq!(bare::Program::new().run_2([5, 6, 7]), Ok(20));
}

#[test]
fn each_instance_runs_its_main_code_once_and_has_its_own_variables() {
    let (mut first, mut second) = (program(), program());
    let output = first.capture_output();
    assert_eq!([first.bump(), first.bump(), second.bump()], [Ok(11), Ok(12), Ok(11)]);
    first.run().unwrap();
    assert_eq!(output.take(), "started;");
}

#[test]
fn the_host_supplies_functions_and_input() {
    let mut program = program();
    assert!(program.ask("a").unwrap_err().message().contains("Lookup"));
    program.supply_lookup(|name, number| match name.is_empty() {
        true => Err("empty".into()),
        false => Ok(format!("{name}{number}").into()),
    });
    assert_eq!(program.ask("a").unwrap(), "a10");
    assert_eq!(program.ask("").unwrap(), "caught empty");

    let output = program.capture_output();
    program.supply_note(|| Ok(()));
    program.input("one\ntwo\n".as_bytes());
    program.echo().unwrap();
    assert_eq!(output.take(), "one!");
}

#[test]
fn no_failure_ends_the_host_or_the_instance() {
    let mut program = program();
    let [thrown, fatal] = [false, true].map(|fatally| program.fail(fatally).unwrap_err());
    assert_eq!((thrown.message(), thrown.is_exception()), ("no", true));
    assert!(fatal.message().contains("stop") && !fatal.is_exception());
    assert!(thrown.file().ends_with("host.rs") && thrown.line() == 22, "{thrown}");
    assert!(program.endless(0).unwrap_err().message().contains("too deep"));
    assert!(program.quit().is_err());
    assert_eq!(program.down(1000), Ok(1000));
}

#[test]
fn the_host_can_keep_an_object() {
    let mut program = program();
    let numbers = program.numbers().unwrap();
    assert_eq!([program.take(numbers.clone()), program.take(numbers)], [Ok(11), Ok(12)]);
}

#[test]
fn the_rust_above_a_macro_is_not_printed_as_blank_lines() {
    mod tagged {
        rustward_macros::harescript! {r#"
        <?wh Print("code"); ?> text"#}
    }
    mod template {
        rustward_macros::harescript! {r#" text <?wh Print("code");"#}
    }
    let (mut tagged, mut template) = (tagged::Program::new(), template::Program::new());
    let outputs = [tagged.capture_output(), template.capture_output()];
    tagged.run().unwrap();
    template.run().unwrap();
    assert_eq!(outputs.map(|output| output.take()), ["code text", " text code"]);
}
