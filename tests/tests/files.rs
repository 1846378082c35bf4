//! Scripts as people save them, in every language.

use rustward_tests::{Ran, sandbox};
use std::io::Read;
use std::process::Stdio;

struct Language {
    extension: &'static str,
    /// Comes before the first statement. It is one line, or two.
    heading: &'static str,
    /// A statement that prints `VALUE`, and no line end unless it must.
    print: &'static str,
    /// Prints `é`, a line end and `ü`, from a literal that spans two lines if there is such a thing.
    two_lines: &'static str,
    comment: &'static str,
    prints_for_ever: &'static str,
    /// Prints the first line of its input between brackets.
    echoes: Option<&'static str>,
    has_byte_strings: bool,
}

const LANGUAGES: [Language; 5] = [
    Language {
        extension: "hiko",
        heading: "// heading\n",
        print: "print(VALUE)",
        two_lines: "print!(\"é\nü\")",
        comment: "//",
        prints_for_ever: "while (true) { print(1) }",
        echoes: Some("print!(\"[{}]\", std::io::stdin().lines().next().unwrap().unwrap())"),
        has_byte_strings: false,
    },
    Language {
        extension: "ldpl",
        heading: "DATA:\nt IS TEXT\nPROCEDURE:\n",
        print: "DISPLAY VALUE",
        two_lines: "STORE QUOTE IN t\né\nü\nEND QUOTE\nDISPLAY t",
        comment: "#",
        prints_for_ever: "WHILE 1 IS EQUAL TO 1 DO\nDISPLAY 1\nREPEAT",
        echoes: Some("ACCEPT t\nDISPLAY \"[\" t \"]\""),
        has_byte_strings: true,
    },
    Language {
        extension: "nut",
        heading: "// heading\n",
        print: "print(VALUE);",
        two_lines: "print(@\"é\nü\");",
        comment: "//",
        prints_for_ever: "while (true) print(1);",
        echoes: None,
        has_byte_strings: true,
    },
    Language {
        extension: "whscr",
        heading: "<?wh\n",
        print: "Print(VALUE);",
        two_lines: "Print(`é\nü`);",
        comment: "//",
        prints_for_ever: "WHILE (TRUE) Print(\"1\");",
        echoes: Some("Print(\"[\" || ReadLineFrom(0, 99, TRUE) || \"]\");"),
        has_byte_strings: true,
    },
    Language {
        extension: "cleet",
        heading: "// heading\n",
        print: "(VALUE).write();",
        two_lines: "\"é\\nü\".write();",
        comment: "//",
        prints_for_ever: "while (true) \"1\".write();",
        echoes: Some("(\"[\" + standard-input.read-line + \"]\").write();"),
        has_byte_strings: false,
    },
];

impl Language {
    fn name(&self) -> String {
        format!("dé jà/á b.{}", self.extension.to_uppercase())
    }

    fn script(&self, statements: &str) -> String {
        format!("{}{statements}\n", self.heading)
    }

    fn printing(&self, value: &str) -> String {
        self.script(&self.print.replace("VALUE", value))
    }

    /// The line of the first statement.
    fn line(&self) -> usize {
        self.heading.lines().count() + 1
    }

    fn rustward(&self, verb: &str, bytes: impl AsRef<[u8]>) -> Ran {
        sandbox!().write(self.name(), bytes).rustward(&[verb, &self.name()])
    }
}

fn in_windows_1252(text: &str) -> Vec<u8> {
    text.chars().map(|character| u8::try_from(character).unwrap()).collect()
}

#[test]
fn a_file_means_the_same_however_it_was_saved() {
    for language in LANGUAGES {
        let Language { comment, two_lines, .. } = language;
        let script = language.script(&format!("{comment} ß\n{two_lines} {comment} last"));
        let (marked, windows) = (format!("\u{feff}{script}"), script.replace('\n', "\r\n"));
        let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| -> Vec<u8> {
            text.encode_utf16().flat_map(bytes).collect()
        };
        let clean = language.rustward("transpile", &script).output();
        for (way, bytes) in [
            ("a BOM", marked.clone().into()),
            ("CRLF", windows.clone().into()),
            ("CR", script.replace('\n', "\r").into()),
            ("no last line end", script.trim_end().into()),
            ("UTF-16LE", utf16(&format!("\u{feff}{windows}"), u16::to_le_bytes)),
            ("UTF-16BE", utf16(&marked, u16::to_be_bytes)),
            ("UTF-16LE with no BOM", utf16(&script, u16::to_le_bytes)),
            ("UTF-16BE with no BOM", utf16(&script, u16::to_be_bytes)),
        ] {
            let rust = language.rustward("transpile", bytes).output();
            assert_eq!(rust, clean, "{} with {way}", language.extension);
        }
        let command = format!("\u{feff}#!/usr/bin/env -S rustward run\r\n{windows}");
        assert_eq!(language.rustward("run", command).output(), "é\nü", "{}", language.extension);
    }
}

#[test]
fn utf_32_is_refused_by_name() {
    for language in LANGUAGES {
        let script = format!("\u{feff}{}", language.printing("\"a\""));
        let bytes: Vec<u8> = script.chars().flat_map(|it| u32::from(it).to_le_bytes()).collect();
        language.rustward("check", bytes).assert_fails(1, "UTF-32");
    }
}

#[test]
fn a_code_page_keeps_its_bytes_or_is_named() {
    for language in LANGUAGES {
        let ran =
            language.rustward("run", in_windows_1252(&language.printing("\"é \u{81}\u{80}\"")));
        if language.has_byte_strings {
            assert_eq!(ran.stdout, b"\xe9 \x81\x80", "{}: {}", language.extension, ran.stderr);
        } else {
            ran.assert_fails_at(&language.name(), language.line());
            ran.assert_fails(1, "Windows-1252");
        }
    }
}

#[test]
fn a_word_processors_characters_are_named() {
    for language in LANGUAGES {
        for (value, name) in [
            ("“a”", "curly quote (U+201C)"),
            ("\"a”", "curly quote (U+201D)"),
            ("‘a’", "curly quote (U+2018)"),
            ("\u{a0}\"a\"", "no-break space (U+00A0)"),
            ("\u{200b}\"a\"", "zero-width space (U+200B)"),
        ] {
            let ran = language.rustward("check", language.printing(value));
            ran.assert_fails_at(&language.name(), language.line());
            ran.assert_fails(1, name);
        }
    }
}

/// A column counts characters, and the caret stands under the fault on a terminal.
#[test]
fn tabs_and_wide_characters_do_not_shift_a_fault() {
    for language in LANGUAGES {
        let separator = if language.extension == "ldpl" { " " } else { " + " };
        let line =
            format!("\t{}", language.print.replace("VALUE", &format!("\"日本é\"{separator}¤")));
        let before = line.split_once('¤').unwrap().0.chars().count();
        let ran = language.rustward("check", language.script(&line));
        ran.assert_fails(1, &format!("{}:{}:{}\n", language.name(), language.line(), before + 1));
        // A tab is shown as four spaces, and two of the characters are wide.
        ran.assert_fails(1, &format!("| {}^", " ".repeat(before + 3 + 2)));
    }
}

#[test]
fn a_line_of_input_loses_its_crlf() {
    for language in LANGUAGES {
        let Some(echoes) = language.echoes else { continue };
        let (sandbox, name) = (sandbox!(), language.name());
        let mut run = sandbox.write(&name, language.script(echoes)).command(&["run", &name]);
        assert_eq!(Ran::of(&mut run, b"Ada\r\nGrace\r\n").output(), "[Ada]", "{name}");
    }
}

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    for language in LANGUAGES {
        let (sandbox, name) = (sandbox!(), language.name());
        sandbox.write(&name, language.script(language.prints_for_ever));
        let mut run = sandbox.command(&["run", &name]);
        let mut child = run.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        child.stdout.take().unwrap().read_exact(&mut [0; 2]).unwrap();
        let ended = child.wait_with_output().unwrap();
        assert_eq!((ended.status.code(), ended.stderr), (Some(141), Vec::new()), "{name}");
    }
}

#[test]
fn a_source_over_64_mb_is_refused_briefly() {
    let spaces = vec![b' '; (64 << 20) + 1];
    for language in LANGUAGES {
        let ran = language.rustward("check", &spaces);
        ran.assert_fails_at(&language.name(), 1);
        assert!(ran.stderr.contains("64 MB") && ran.stderr.len() < 500, "{}", ran.stderr);
    }
}
