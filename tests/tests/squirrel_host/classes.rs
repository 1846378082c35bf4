//! Rust types in a script.

use crate::{message, started};
use rustward_runtime::squirrel::{Class, Instance, Members, Object};
use std::cell::RefCell;
use std::rc::Rc;

#[derive(Clone, Debug, PartialEq)]
struct Word(String);

impl Word {
    fn new(text: &str) -> Result<Word, &'static str> {
        if text.is_empty() { Err("an empty word") } else { Ok(Word(text.into())) }
    }

    fn text(&self) -> &str {
        &self.0
    }

    fn append(&mut self, other: &Word) {
        self.0 += &other.0;
    }
}

impl Class for Word {
    const NAME: &str = "Word";

    fn define(members: &mut Members<Word>) {
        members
            .constructor(Word::new)
            .cloneable()
            .function("repeated", |text: &str, times: usize| Word(text.repeat(times)))
            .method("append", Word::append)
            .method("_tostring", Word::text)
            .method("_add", |one: Word, other: &Word| Word(one.0 + &other.0));
    }
}

#[derive(Debug)]
struct Token;

impl Class for Token {
    const NAME: &str = "Token";

    fn define(_: &mut Members<Token>) {}
}

rustward_macros::squirrel! {
    class Shout extends Word {
        marks = "!";
        constructor(text) { base.constructor(text.toupper()) }
        function said() { return tostring() + marks }
    }
    class Forgetful extends Word { constructor() {} }
    function joined() { return Word("a") + Word.repeated("b", 2) }
    function lengthen(word) { word.append(Word("s")); return word instanceof Word }
    function copy(value) { return clone value }
}

fn with_words() -> Instance {
    let script = instance();
    script.register_class::<Word>();
    started(script)
}

#[test]
fn a_script_makes_and_combines_rust_values() {
    let script = with_words();
    assert_eq!(script.call("joined", ()), Ok(Word("abb".into())));
    assert_eq!(message(script.call::<()>("Word", ("",))), "an empty word");
}

#[test]
fn a_value_is_shared_with_the_script_until_it_is_cloned() {
    let (script, word) = (with_words(), Rc::new(RefCell::new(Word("cat".into()))));
    let copy: Object = script.call("copy", (word.clone(),)).unwrap();
    assert_eq!(script.call("lengthen", (word.clone(),)), Ok(true));
    assert_eq!(word.borrow().text(), "cats");
    copy.to::<Rc<RefCell<Word>>>().unwrap().borrow_mut().0.push('?');
    assert_eq!(copy.call_method("tostring", ()), Ok("cat?".to_owned()));
}

#[test]
fn a_script_extends_a_rust_class() {
    let script = with_words();
    let shout: Object = script.call("Shout", ("hey",)).unwrap();
    assert_eq!(script.call("lengthen", (&shout,)), Ok(true));
    assert_eq!(shout.call_method("said", ()), Ok("HEYs!".to_owned()));
    let empty: Object = script.call("Forgetful", ()).unwrap();
    assert_eq!(
        message(script.call::<()>("lengthen", (empty,))),
        "parameter 0: expected 'Word', found 'instance'"
    );
}

#[test]
fn a_forbidden_borrow_is_an_error() {
    let script = with_words();
    let word: Object = script.call("Word", ("a",)).unwrap();
    assert_eq!(
        message(word.call_method::<()>("append", (&word,))),
        "parameter 1: the 'Word' is being changed"
    );
    let shared: Rc<RefCell<Word>> = word.to().unwrap();
    let _reading = shared.borrow();
    assert_eq!(
        message(script.call::<()>("lengthen", (&word,))),
        "parameter 0: the 'Word' is already in use"
    );
}

#[test]
fn a_class_has_only_what_it_defines() {
    let script = with_words();
    assert_eq!(message(script.call::<()>("copy", (Token,))), "'Token' cannot be cloned");
    assert_eq!(message(script.get::<()>("Token")), "the index 'Token' does not exist");
    script.register_class::<Token>();
    assert_eq!(message(script.call::<()>("Token", ())), "'Token' has no constructor");
    assert_eq!(
        message(script.call::<Rc<RefCell<Token>>>("joined", ())),
        "expected 'Token', found 'instance'"
    );
}
