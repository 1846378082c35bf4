//! A program as Hiko, for use with `prelude.hiko`.

use super::tree::*;

/// The function `name`, and `run_name`, which calls it and prints what it gives.
pub fn program(name: &str, program: &Program) -> String {
    let speller = Speller { is_generator: program.is_generator };
    let body = speller.stmts(&program.body);
    let caller = if program.is_generator {
        format!(
            r#"for (let item in {name}(make(0))) {{
    print("yielded ", item)
    if (roll(4) == 1) {{ print("abandoned"); break }}
}} catch {{ print("error ", $error) }} else {{ print("finished") }}
"#
        )
    } else {
        format!(
            r#"try {{ print("returned ", {name}(make(0))) }} catch {{ print("error ", $error) }}
"#
        )
    };
    format!(
        "fn {name}(var v{PARAMETER}: Noisy) -> int {}\n\nfn run_{name}() {}\n\n",
        braced(&format!("var total: int = 0\n{body}")),
        braced(&caller)
    )
}

fn indented(text: &str) -> String {
    text.lines().map(|line| format!("    {line}\n")).collect()
}

fn braced(text: &str) -> String {
    format!("{{\n{}}}", indented(text))
}

struct Speller {
    is_generator: bool,
}

impl Speller {
    fn stmts(&self, block: &[Stmt]) -> String {
        let lines: String = block.iter().map(|stmt| self.stmt(stmt) + "\n").collect();
        // A label needs a statement.
        if matches!(block.last(), Some(Stmt::Label(_))) { lines + "{}\n" } else { lines }
    }

    fn block(&self, block: &[Stmt]) -> String {
        braced(&self.stmts(block))
    }

    fn otherwise(&self, block: &[Stmt]) -> String {
        if block.is_empty() { String::new() } else { format!(" else {}", self.block(block)) }
    }

    fn stmt(&self, stmt: &Stmt) -> String {
        match stmt {
            Stmt::Print(number) => format!("print(\"print {number}\")"),
            Stmt::Add(number) => format!("total += {number}"),
            Stmt::Declare(variable, value) => format!("var v{variable} = make({value})"),
            Stmt::Assign(variable, value) => format!("v{variable} = make({value})"),
            Stmt::Borrow(variable) => format!("borrow(&v{variable}, total)"),
            Stmt::Consume(variable) => format!("consume(v{variable})"),
            Stmt::Label(label) => format!("l{label}:"),
            Stmt::Jump(Jump::Goto(label)) => format!("goto l{label}"),
            Stmt::Jump(Jump::Break(label)) => format!("break l{label}"),
            Stmt::Jump(Jump::Continue(label)) => format!("continue l{label}"),
            Stmt::Return if self.is_generator => "return".to_owned(),
            Stmt::Return => "return total".to_owned(),
            Stmt::Yield => "yield total".to_owned(),
            Stmt::Throw(name) => format!("throw {name}"),
            Stmt::Rethrow => "throw".to_owned(),
            Stmt::Call => "try risk()".to_owned(),
            Stmt::Trap => "trap sprung".to_owned(),
            Stmt::Scope(body) => self.block(body),
            Stmt::If(then, otherwise) => {
                format!("if (roll(2) == 1) {}{}", self.block(then), self.otherwise(otherwise))
            }
            Stmt::Loop { label, head, body, otherwise } => {
                let head = match head {
                    Head::While => "while (roll(2) == 1)".to_owned(),
                    Head::For(variable, [first, second]) => {
                        format!("for (var v{variable} in [make({first}), make({second})])")
                    }
                };
                format!("l{label}: {head} {}{}", self.block(body), self.otherwise(otherwise))
            }
            Stmt::Switch { label, cases } => {
                let mut text = format!("l{label}: switch (roll({})) {{\n", cases.len());
                for (number, Case { body, falls_through }) in cases.iter().enumerate() {
                    let is_last = number + 1 == cases.len();
                    text +=
                        &if is_last { "default:\n".into() } else { format!("case {number}:\n") };
                    let end = if *falls_through { "fallthrough" } else { "break" };
                    text += &indented(&(self.stmts(body) + end));
                }
                text + "}"
            }
            Stmt::Try { body, catches, finally } => {
                let mut text = format!("try {}", self.block(body));
                for Catch { error, body } in catches {
                    let names = error.map(|name| format!("({name}) ")).unwrap_or_default();
                    let body = format!("print(\"caught \", $error)\n{}", self.stmts(body));
                    text += &format!(" catch {names}{}", braced(&body));
                }
                text.extend(finally.iter().map(|block| format!(" finally {}", self.block(block))));
                text
            }
        }
    }
}
