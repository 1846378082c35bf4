//! Child processes. A process is a stream: what is printed to it is its input.

use super::pipe::Pipe;
use super::prelude::*;
use super::streams::{self, Stream, close_blob_file};
use crate::harescript::system::os_string;
use std::io::{self, PipeReader, PipeWriter, Write};
use std::process::{Child, ExitStatus, Stdio};

/// The exit code of a program that could not be run.
const NOT_STARTED: i32 = 255;

#[derive(Default)]
struct Process {
    input: Option<PipeWriter>,
    /// The streams of its output and its errors, or 0.
    pipes: [i32; 2],
    /// The other ends of the pipes, which are the child's once it starts.
    ends: (Option<PipeReader>, Option<PipeWriter>, Option<PipeWriter>),
    child: Option<Child>,
    exit_code: Option<i32>,
}

impl Stream for Process {
    fn write(&mut self, data: &[u8]) -> io::Result<()> {
        self.input.as_mut().ok_or(io::ErrorKind::BrokenPipe)?.write_all(data)
    }

    fn pipes(&self) -> Vec<i32> {
        self.pipes.into_iter().filter(|&pipe| pipe != 0).collect()
    }
}

/// As in WebHare, a process does not outlive its script unless it is detached.
impl Drop for Process {
    fn drop(&mut self) {
        if let Some(child) = &mut self.child {
            let _ = child.kill().and_then(|()| child.wait());
        }
    }
}

/// For a process that a signal ended, it is 256 more than the signal's number.
fn exit_code(status: ExitStatus) -> i32 {
    #[cfg(unix)]
    if let Some(signal) = std::os::unix::process::ExitStatusExt::signal(&status) {
        return 256 + signal;
    }
    status.code().unwrap_or(512)
}

impl Process {
    fn running(&mut self) -> Option<&mut Child> {
        if let Ok(Some(status)) = self.child.as_mut()?.try_wait() {
            (self.child, self.exit_code) = (None, Some(exit_code(status)));
        }
        self.child.as_mut()
    }
}

fn with_process<T>(
    script: &dyn Context,
    id: i32,
    act: impl FnOnce(&mut Process) -> T,
) -> Result<T> {
    streams::with(script, id, act).map_or_else(|| fatal(format!("there is no process {id}")), Ok)
}

/// Makes the pipes of a process that is yet to start.
pub fn prepare_process(script: &dyn Context, options: &Record) -> Result<i32> {
    let flag = |name| option(options, name, false);
    let (takes_output, merges) = (flag("TAKE_OUTPUT")?, flag("MERGE_OUTPUT_ERRORS")?);
    let (takes_input, takes_errors) = (flag("TAKE_INPUT")?, flag("TAKE_ERRORS")? && !merges);
    let prepare = || -> io::Result<Process> {
        let pipe = |is_taken: bool| is_taken.then(io::pipe).transpose().map(Option::unzip);
        let (input, output, errors) =
            (pipe(takes_input)?, pipe(takes_output)?, pipe(takes_errors)?);
        let merged = output.1.as_ref().filter(|_| merges).map(PipeWriter::try_clone).transpose()?;
        let mut process = Process::default();
        (process.input, process.ends) = (input.1, (input.0, output.1, errors.1.or(merged)));
        process.pipes = [output.0, errors.0].map(|reader| {
            reader.map(Pipe::new).map_or(0, |mut pipe| {
                pipe.read_ahead();
                streams::open(script, pipe)
            })
        });
        Ok(process)
    };
    match prepare() {
        Ok(process) => Ok(streams::open(script, process)),
        Err(error) => throw(format!("An error occurred creating a new process: {error}")),
    }
}

/// What is neither piped nor shared with the script is discarded.
fn stdio(end: Option<impl Into<Stdio>>, is_shared: bool) -> Stdio {
    end.map_or_else(if is_shared { Stdio::inherit } else { Stdio::null }, Into::into)
}

pub fn run_process(
    script: &dyn Context,
    id: i32,
    program: &[u8],
    arguments: &Array<Text>,
    options: &Record,
) -> Result {
    let (system, flag) = (&script.vm().system, |name| option(options, name, false));
    let mut command = system.command(program)?;
    command.args(arguments.iter().map(|argument| os_string(argument)));
    let folder = option(options, "FOLDER", Text::default())?;
    if !folder.is_empty() {
        command.current_dir(system.path(&folder)?);
    }
    if let Some(variables) = options.find(b"ENVIRONMENT") {
        command.env_clear();
        for variable in variables.cast::<Array<Record>>()?.iter() {
            let text = |name| variable.cell(name)?.text().map(|text| os_string(text));
            command.env(text("NAME")?, text("VALUE")?);
        }
    }
    #[cfg(unix)]
    if flag("SEPARATE_PROCESSGROUP")? {
        std::os::unix::process::CommandExt::process_group(&mut command, 0);
    }
    let (input, output, errors) =
        with_process(script, id, |process| std::mem::take(&mut process.ends))?;
    command.stdin(stdio(input, flag("SHARE_STDIN")?));
    command.stdout(stdio(output, flag("SHARE_STDOUT")?));
    command.stderr(stdio(errors, flag("SHARE_STDERR")?));
    script.vm().output.borrow_mut().flush();
    let child = system.note(command.spawn());
    with_process(script, id, |process| {
        (process.exit_code, process.child) = (child.is_none().then_some(NOT_STARTED), child);
    })
}

pub fn get_process_pipe(script: &dyn Context, id: i32, for_errors: bool) -> i32 {
    streams::with(script, id, |process: &mut Process| process.pipes[usize::from(for_errors)])
        .unwrap_or(0)
}

/// Gives -1 unless it is running.
pub fn get_process_pid(script: &dyn Context, id: i32) -> i32 {
    let pid = |process: &mut Process| process.running().map(|child| child.id() as i32);
    streams::with(script, id, pid).flatten().unwrap_or(-1)
}

pub fn is_process_running(script: &dyn Context, id: i32) -> bool {
    get_process_pid(script, id) != -1
}

/// Gives -1 unless it has ended.
pub fn get_process_exit_code(script: &dyn Context, id: i32) -> i32 {
    let code = |process: &mut Process| {
        process.running();
        process.exit_code
    };
    streams::with(script, id, code).flatten().unwrap_or(-1)
}

pub fn close_process_input(script: &dyn Context, id: i32) -> Result {
    with_process(script, id, |process| process.input = None)
}

pub fn terminate_process(script: &dyn Context, id: i32) -> Result {
    with_process(script, id, |process| _ = process.running().map(Child::kill))
}

/// Rust's standard library can send no signal but SIGKILL, so the shell sends this one.
pub fn interrupt_process(script: &dyn Context, id: i32) -> Result {
    let Some(pid) = with_process(script, id, |process| process.running().map(|child| child.id()))?
    else {
        return Ok(());
    };
    let mut shell = script.vm().system.command(b"/bin/sh")?;
    match shell.args(["-c", &format!("kill -INT {pid}")]).stderr(Stdio::null()).status() {
        Ok(_) => Ok(()),
        Err(error) => throw(format!("Cannot interrupt a process here: {error}")),
    }
}

fn release(script: &dyn Context, id: i32, waits: bool) -> Result {
    let mut process = streams::take::<Process>(script, id, "process")?;
    process.input = None;
    if let Some(mut child) = process.child.take().filter(|_| waits) {
        script.vm().output.borrow_mut().flush();
        let _ = child.wait();
    }
    process.pipes().into_iter().for_each(|pipe| _ = close_blob_file(script, pipe));
    Ok(())
}

/// It waits for the process to end.
pub fn close_process(script: &dyn Context, id: i32) -> Result {
    release(script, id, true)
}

pub fn detach_process(script: &dyn Context, id: i32) -> Result {
    release(script, id, false)
}
