//! The console and the environment.

use super::prelude::*;
use super::records::named;
use std::io::{self, IsTerminal};

pub fn get_console_arguments(script: &dyn Context) -> Array<Text> {
    script.vm().system.arguments().cloned().unwrap_or_default()
}

pub fn is_console_support_available(script: &dyn Context) -> bool {
    script.vm().system.arguments().is_some()
}

pub fn is_console_a_terminal(script: &dyn Context) -> bool {
    is_console_support_available(script) && io::stdin().is_terminal() && io::stdout().is_terminal()
}

pub fn set_console_exit_code(script: &dyn Context, code: i32) {
    script.vm().system.exit_code.set(code.clamp(0, 255) as u8);
}

pub fn flush_output_buffer(script: &dyn Context) {
    script.vm().output.borrow_mut().flush();
}

pub fn get_environment_variable(script: &dyn Context, name: &[u8]) -> Result<Text> {
    let mut variables = script.vm().system.environment()?;
    Ok(variables.find(|variable| variable.0 == *name).unwrap_or_default().1)
}

pub fn get_environment(script: &dyn Context) -> Result<Array<Record>> {
    let mut variables = Vec::from_iter(script.vm().system.environment()?);
    variables.sort();
    Ok(variables.into_iter().map(|(name, value)| named(name, value.into())).collect())
}

pub fn get_process_id() -> i32 {
    std::process::id() as i32
}

pub fn get_system_num_virtual_processors() -> i32 {
    std::thread::available_parallelism().map_or(1, |count| count.get() as i32)
}

/// The parameter of the escape sequence for a style or a colour, such as `bold` or `back-bred`.
fn graphic_code(name: &str) -> Option<usize> {
    const COLOURS: [&str; 8] =
        ["black", "red", "green", "yellow", "blue", "magenta", "cyan", "white"];
    let (first, colour) = name.strip_prefix("back-").map_or((30, name), |colour| (40, colour));
    let position = |colour| COLOURS.iter().position(|&known| known == colour);
    match (name, colour) {
        ("bold", _) => Some(1),
        ("underline", _) => Some(4),
        ("bold-off", _) => Some(22),
        (_, "default") => Some(first + 9),
        _ => Some(
            first + position(colour).or_else(|| Some(60 + position(colour.strip_prefix('b')?)?))?,
        ),
    }
}

/// The escape sequences for commands such as `bold,red` or `pos:3:1`. It skips an unknown one.
pub fn ansi_codes(commands: &[u8]) -> Text {
    let mut codes = String::new();
    for command in lossy(commands).split(',') {
        let mut parts = command.trim().split(':');
        let [name, first, second] = [(); 3].map(|()| parts.next().unwrap_or_default());
        let code = match name {
            "reset" => {
                codes.clear();
                "0m".to_owned()
            }
            "erasedisplay" => "2J".to_owned(),
            "clearscrollback" => "3J".to_owned(),
            "cursorposition" | "pos" => format!("{first};{second}H"),
            "up" => format!("{first}A"),
            "down" => format!("{first}B"),
            "right" => format!("{first}C"),
            "left" => format!("{first}D"),
            _ if let Some(code) = graphic_code(name) => format!("{code}m"),
            _ => continue,
        };
        codes.extend(["\x1B[", &code]);
    }
    codes.into()
}
