//! The system library.

use super::builtin::{self, Builtin};
use super::checked::{c_string, integer};
use super::standard::kept;
use crate::squirrel::errors::Result;
use crate::squirrel::table::Table;
use crate::squirrel::value::{NULL, Value};
use crate::squirrel::vm::Vm;
use chrono::{DateTime, Datelike, Local, Timelike, Utc};
use std::ffi::OsString;
use std::process::Command;
use std::time::Instant;
use std::{env, fs};

static FUNCTIONS: &[Builtin] = &[
    Builtin::new("getenv", 2, ".s", |_, _, given| {
        Ok(env::var_os(os_string(&given[0]))
            .map_or(NULL, |it| Value::string(it.as_encoded_bytes())))
    }),
    Builtin::new("system", 2, ".s", system),
    Builtin::new("clock", 0, "", |vm, _, _| Ok(started(vm).elapsed().as_secs_f32().into())),
    Builtin::new("time", 1, "", |_, _, _| Ok(Utc::now().timestamp().into())),
    Builtin::new("date", -1, ".nn", |vm, _, given| {
        date(vm, given).ok_or_else(|| vm.error("crt api failure"))
    }),
    Builtin::new("remove", 2, ".s", |vm, _, given| {
        let path = os_string(&given[0]);
        let removed = fs::remove_file(&path).or_else(|_| fs::remove_dir(&path));
        removed.map(|()| NULL).or_else(|_| vm.fail("remove() failed"))
    }),
    Builtin::new("rename", 3, ".ss", |vm, _, given| {
        let renamed = fs::rename(os_string(&given[0]), os_string(&given[1]));
        renamed.map(|()| NULL).or_else(|_| vm.fail("rename() failed"))
    }),
];

pub(super) fn install(vm: &Vm, root: &Table) {
    builtin::install(vm, root, FUNCTIONS);
    started(vm);
}

fn started(vm: &Vm) -> Instant {
    *kept(vm, "clock", Instant::now)
}

pub(super) fn os_string(string: &Value) -> OsString {
    #[cfg(unix)]
    return std::os::unix::ffi::OsStringExt::from_vec(c_string(string).into());
    #[cfg(not(unix))]
    return String::from_utf8_lossy(c_string(string)).into_owned().into();
}

/// It gives what C's does: on Unix, the exit status times 256.
fn system(vm: &Vm, _: &Value, given: &[Value]) -> Result<Value> {
    vm.output.borrow_mut().flush();
    let (shell, flag) = if cfg!(windows) { ("cmd", "/C") } else { ("/bin/sh", "-c") };
    let status = Command::new(shell).arg(flag).arg(os_string(&given[0])).status().ok();
    #[cfg(unix)]
    let code = status.map(std::os::unix::process::ExitStatusExt::into_raw);
    #[cfg(not(unix))]
    let code = status.and_then(|status| status.code());
    Ok(i64::from(code.unwrap_or(-1)).into())
}

fn date(vm: &Vm, given: &[Value]) -> Option<Value> {
    // The calendar repeats after 400 years, so a time beyond chrono's range has a twin within it.
    const CYCLE_SECONDS: i64 = 146_097 * 86_400;
    let time = given.first().map_or_else(|| Utc::now().timestamp(), integer);
    let cycles = time / CYCLE_SECONDS - (time / CYCLE_SECONDS).signum();
    let twin = DateTime::from_timestamp(time - cycles * CYCLE_SECONDS, 0)?;
    let is_utc = given.get(1).map(integer) == Some(b'u'.into());
    let date = if is_utc { twin.naive_utc() } else { twin.with_timezone(&Local).naive_local() };
    let year = i32::try_from(i64::from(date.year()) + 400 * cycles).ok()?;
    let parts = [
        ("sec", date.second().into()),
        ("min", date.minute().into()),
        ("hour", date.hour().into()),
        ("day", date.day().into()),
        ("month", date.month0().into()),
        ("year", i64::from(year)),
        ("wday", date.weekday().num_days_from_sunday().into()),
        ("yday", date.ordinal0().into()),
    ];
    Some(
        parts
            .iter()
            .fold(vm.table(parts.len()), |table, &(name, part)| table.slot(name, part))
            .end(),
    )
}
