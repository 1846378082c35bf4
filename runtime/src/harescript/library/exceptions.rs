//! Exception and its kin, and the functions that end a script.

use super::dumps::any_to_string;
use super::prelude::*;
use crate::harescript::halt::Cause;

pub static EXCEPTION: Class = Class {
    name: "EXCEPTION",
    is_static: false,
    members: &[
        Member::variable("PVT_TRACE", Type::RECORD.array()),
        Member::variable("WHAT", Type::STRING).public(),
        Member::property("TRACE", "PVT_TRACE", "PVT_TRACE").public(),
        method!("ENCODEFORIPC"() -> Type::RECORD, |_, this, _| Ok(encode_for_ipc_exception(this).into())),
    ],
};

pub static INVALID_OPTION_EXCEPTION: Class = Class {
    name: "INVALIDOPTIONEXCEPTION",
    is_static: true,
    members: &[
        Member::variable("__OPTION", Type::STRING),
        Member::property("OPTION", "__OPTION", "").public(),
    ],
};

pub fn exception(what: &[u8]) -> Object {
    new_exception(Object::blank(), what, &Record::default()).unwrap_or_default()
}

pub fn new_exception(this: Object, what: &[u8], options: &Record) -> Result<Object> {
    this.extend(&EXCEPTION)?;
    this.set_variable("WHAT", Text::from(what).into());
    this.set_variable("PVT_TRACE", option(options, "TRACE", Array::<Record>::default())?.into());
    Ok(this)
}

pub fn encode_for_ipc_exception(this: Object) -> Record {
    let [what, trace] = ["WHAT", "PVT_TRACE"].map(|name| this.variable(name).unwrap_or_default());
    Record::of(&["TYPE", "WHAT", "TRACE"], ["exception".into(), what, trace])
}

pub fn new_invalid_option_exception(this: Object, option: &[u8], what: &[u8]) -> Result<Object> {
    let this = new_exception(this, what, &Record::default())?;
    this.extend(&INVALID_OPTION_EXCEPTION)?;
    this.set_variable("__OPTION", Text::from(option).into());
    Ok(this)
}

pub(crate) fn describe(thrown: &Object) -> String {
    match thrown.variable("WHAT") {
        Some(Variant::String(what)) => what.to_string(),
        _ => format!("{thrown:?}"),
    }
}

pub fn abort(script: &dyn Context, data: &Variant, format: &[u8]) -> Halt {
    let text = match data {
        Variant::String(text) if format.is_empty() => Ok(text.clone()),
        _ => any_to_string(script, data, if format.is_empty() { b"tree:3" } else { format }),
    };
    let message = |text: Text| {
        if text.is_empty() {
            "the script called Abort".to_owned()
        } else {
            lossy(&text).trim().to_owned()
        }
    };
    Halt::new(Cause::Fatal(message(text.unwrap_or_default())))
}

pub fn terminate_script() -> Halt {
    Halt::new(Cause::Terminated)
}
