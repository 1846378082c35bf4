//! Readers and writers that use their own instance.

use rustward_runtime::squirrel::Instance;
use std::cell::RefCell;
use std::io::{self, Read, Write};
use std::rc::{Rc, Weak};

rustward_macros::squirrel! {
    function echo() { print(stdin.readn('b').tochar()) }
}

/// Gives an `a`, and then makes way for a reader of `b`.
struct FirstReader(Weak<Instance>);

impl Read for FirstReader {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.upgrade().unwrap().input(&b"b"[..]);
        (&b"a"[..]).read(buffer)
    }
}

/// Logs its number with each write, and then makes way for the next.
struct Relay {
    script: Weak<Instance>,
    number: u8,
    log: Rc<RefCell<String>>,
}

impl Write for Relay {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let Relay { script, number, log } = self;
        *log.borrow_mut() += &format!("{number}{}", String::from_utf8_lossy(bytes));
        let next = Relay { script: script.clone(), number: *number + 1, log: log.clone() };
        script.upgrade().unwrap().output(next);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[test]
fn a_stream_can_replace_itself() {
    let (script, log) = (Rc::new(instance()), Rc::<RefCell<String>>::default());
    script.run().unwrap();
    script.input(FirstReader(Rc::downgrade(&script)));
    script.output(Relay { script: Rc::downgrade(&script), number: 1, log: log.clone() });
    script.call::<()>("echo", ()).unwrap();
    script.call::<()>("echo", ()).unwrap();
    assert_eq!(*log.borrow(), "1a2b");
}
