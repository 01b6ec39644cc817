//! The file behind a port.

use crate::scheme::failures::{file_error, file_trouble};
use crate::work::spend_on;
use dobos_kernel::{Allocation, Cx, Error, ErrorKind, Suspended};
use std::cell::RefCell;
use std::fs::File;
use std::io::{self, Read, Write};
use std::rc::{Rc, Weak};

const CHUNK_BYTES: usize = 16 << 10;

pub(super) struct Reader {
    name: String,
    file: File,
    /// Read, but not yet handed on.
    held: Vec<u8>,
}

impl Reader {
    pub(super) fn new(name: String, file: File) -> Self {
        Self { name, file, held: Vec::new() }
    }

    /// Whether there was any more to hold.
    fn fetch(&mut self, cx: &mut Cx) -> Result<bool, Suspended> {
        let before = self.held.len();
        self.held.resize(before + CHUNK_BYTES, 0);
        let read = loop {
            match self.file.read(&mut self.held[before..]) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                read => break read,
            }
        };
        self.held.truncate(before + read.as_ref().map_or(0, |count| *count));
        let count = read.or_else(|error| cx.report(file_error("read", &self.name, &error)))?;
        spend_on(cx, count)?;
        Ok(count > 0)
    }

    /// Some more bytes; none at the end.
    pub(super) fn bytes(&mut self, cx: &mut Cx) -> Result<Vec<u8>, Suspended> {
        self.fetch(cx)?;
        Ok(std::mem::take(&mut self.held))
    }

    /// Some more text; none at the end. It stops after a line if it can, or else after a word or a character.
    pub(super) fn text(&mut self, cx: &mut Cx) -> Result<String, Suspended> {
        let mut length = 0;
        while length == 0 {
            if !self.fetch(cx)? {
                length = self.held.len();
                break;
            }
            let after_last = |wanted: u8| self.held.iter().rposition(|&byte| byte == wanted).map(|at| at + 1);
            let unfinished = || self.held.utf8_chunks().last().map_or(0, |chunk| chunk.invalid().len());
            length = after_last(b'\n').or_else(|| after_last(b' ')).unwrap_or_else(|| self.held.len() - unfinished());
        }
        let text = String::from_utf8_lossy(&self.held[..length]).into_owned();
        self.held.drain(..length);
        Ok(text)
    }
}

pub(super) struct Writer {
    name: String,
    file: File,
    waiting: RefCell<Vec<u8>>,
    writers: Rc<Writers>,
    _counted: Allocation,
}

/// The files that an interpreter has open for writing.
#[derive(Default)]
struct Writers {
    open: RefCell<Vec<Weak<Writer>>>,
    /// The first failure that there was no call of the program's to report at.
    unreported: RefCell<Option<Error>>,
}

impl Writer {
    pub(super) fn new(cx: &mut Cx, name: String, file: File) -> Rc<Self> {
        let (writers, _counted) = (cx.local(|_| Writers::default()), Allocation::new(CHUNK_BYTES));
        let writer = Rc::new(Self { name, file, waiting: RefCell::default(), writers: writers.clone(), _counted });
        let mut open = writers.open.borrow_mut();
        if open.len() == open.capacity() {
            open.retain(|writer| writer.strong_count() > 0);
        }
        open.push(Rc::downgrade(&writer));
        writer
    }

    pub(super) fn write(&self, cx: &mut Cx, bytes: &[u8]) -> Result<(), Suspended> {
        self.waiting.borrow_mut().extend_from_slice(bytes);
        let is_full = self.waiting.borrow().len() >= CHUNK_BYTES;
        if is_full { self.flush(cx) } else { Ok(()) }
    }

    pub(super) fn flush(&self, cx: &mut Cx) -> Result<(), Suspended> {
        self.write_out().or_else(|error| cx.report(file_error("write", &self.name, &error)))
    }

    /// What cannot be written is dropped, so that one failure is reported once.
    fn write_out(&self) -> io::Result<()> {
        (&self.file).write_all(&self.waiting.take())
    }

    fn flush_unasked(&self) {
        if let Err(error) = self.write_out() {
            let error = Error::new(ErrorKind::Io, file_trouble("write", &self.name, &error));
            self.writers.unreported.borrow_mut().get_or_insert(error);
        }
    }
}

impl Drop for Writer {
    fn drop(&mut self) {
        self.flush_unasked();
    }
}

/// Write out what waits for any file, at the end of an evaluation.
pub(crate) fn flush_files(cx: &mut Cx) -> Result<(), Error> {
    let writers = cx.local(|_| Writers::default());
    for writer in writers.open.borrow().iter().filter_map(Weak::upgrade) {
        writer.flush_unasked();
    }
    writers.unreported.take().map_or(Ok(()), Err)
}
