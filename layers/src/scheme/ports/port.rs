//! A port: a buffer, and what lies behind it.

use super::file::{Reader, Writer};
use dobos_kernel::{Allocation, Cx, Object, Printer, Suspended, Trace};
use std::cell::{Cell, Ref, RefCell};
use std::fs::File;
use std::rc::Rc;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Direction {
    In,
    Out,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Medium {
    Text,
    Bytes,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Device {
    Memory,
    Console,
    Errors,
    File,
}

pub(crate) struct Port {
    pub(super) device: Device,
    pub(super) direction: Direction,
    pub(super) medium: Medium,
    pub(super) folds_case: Cell<bool>,
    is_closed: Cell<bool>,
    /// Only the one for its medium is used.
    text: RefCell<String>,
    bytes: RefCell<Vec<u8>>,
    /// How many bytes of it have been read.
    position: Cell<usize>,
    counted: Allocation,
    /// That of a file port, until it is closed.
    reader: RefCell<Option<Reader>>,
    writer: RefCell<Option<Rc<Writer>>>,
}

/// Such as "textual input port".
pub(super) fn kind(direction: Direction, medium: Option<Medium>) -> String {
    let medium = medium.map_or("", |medium| if medium == Medium::Text { "textual " } else { "binary " });
    format!("{medium}{} port", if direction == Direction::In { "input" } else { "output" })
}

impl Port {
    pub(super) fn new(device: Device, direction: Direction, medium: Medium, content: Vec<u8>) -> Self {
        let (counted, [folds_case, is_closed]) = (Allocation::new(content.len()), Default::default());
        let (text, bytes) = match medium {
            Medium::Text => (String::from_utf8(content).unwrap_or_default().into(), RefCell::default()),
            Medium::Bytes => (RefCell::default(), content.into()),
        };
        let (position, reader, writer) = Default::default();
        Self { device, direction, medium, folds_case, is_closed, text, bytes, position, counted, reader, writer }
    }

    pub(crate) fn on_file(cx: &mut Cx, name: String, file: File, direction: Direction, medium: Medium) -> Self {
        let port = Self::new(Device::File, direction, medium, Vec::new());
        match direction {
            Direction::In => *port.reader.borrow_mut() = Some(Reader::new(name, file)),
            Direction::Out => *port.writer.borrow_mut() = Some(Writer::new(cx, name, file)),
        }
        port
    }

    pub(super) fn is_open(&self, direction: Direction) -> bool {
        self.direction == direction && !self.is_closed.get()
    }

    pub(super) fn close(&self, cx: &mut Cx) -> Result<(), Suspended> {
        self.is_closed.set(true);
        self.reader.take();
        self.writer.take().map_or(Ok(()), |writer| writer.flush(cx))
    }

    pub(super) fn flush(&self, cx: &mut Cx) -> Result<(), Suspended> {
        match self.writer() {
            Some(writer) => writer.flush(cx),
            None if self.device == Device::Console => cx.flush(),
            None => Ok(()),
        }
    }

    fn writer(&self) -> Option<Rc<Writer>> {
        self.writer.borrow().clone()
    }

    /// What `read` gets from the file. A failure runs a handler, which may use this port, so nothing stays borrowed.
    fn read_file<T: Default>(&self, read: impl FnOnce(&mut Reader) -> Result<T, Suspended>) -> Result<T, Suspended> {
        let Some(mut reader) = self.reader.take() else { return Ok(T::default()) };
        let more = read(&mut reader);
        self.reader.replace(Some(reader));
        more
    }

    /// The text that has not been read, or that has been written.
    pub(super) fn text(&self) -> Ref<'_, str> {
        Ref::map(self.text.borrow(), |text| text.get(self.position.get()..).unwrap_or_default())
    }

    /// The same for bytes.
    pub(super) fn bytes(&self) -> Ref<'_, [u8]> {
        Ref::map(self.bytes.borrow(), |bytes| bytes.get(self.position.get()..).unwrap_or_default())
    }

    pub(super) fn advance(&self, bytes: usize) {
        self.position.set(self.position.get() + bytes);
    }

    /// Fetch more, if there is any: from the console, a line.
    pub(super) fn refill(&self, cx: &mut Cx) -> Result<bool, Suspended> {
        if self.device == Device::Memory {
            return Ok(false);
        }
        if self.medium == Medium::Bytes {
            let more = self.read_file(|file| file.bytes(cx))?;
            self.bytes.borrow_mut().drain(..self.position.take());
            self.write_bytes(cx, &more)?;
            return Ok(!more.is_empty());
        }
        let line = if self.device == Device::File { self.read_file(|file| file.text(cx)) } else { cx.read_line() };
        if line.is_err() && self.device == Device::Console {
            // What was half typed when the wait was interrupted must not start the next read.
            self.position.set(self.text.borrow().len());
        }
        let line = line?;
        self.text.borrow_mut().drain(..self.position.take());
        self.keep(cx, &line)?;
        Ok(!line.is_empty())
    }

    pub(super) fn write_text(&self, cx: &mut Cx, text: &str) -> Result<(), Suspended> {
        match self.device {
            Device::Memory => self.keep(cx, text),
            Device::Console => cx.print(text),
            Device::Errors => cx.print_error(text),
            Device::File => self.write_bytes(cx, text.as_bytes()),
        }
    }

    fn keep(&self, cx: &mut Cx, text: &str) -> Result<(), Suspended> {
        cx.reserve(text.len())?;
        self.text.borrow_mut().push_str(text);
        self.counted.resize(self.text.borrow().len());
        Ok(())
    }

    pub(super) fn write_bytes(&self, cx: &mut Cx, bytes: &[u8]) -> Result<(), Suspended> {
        if let Some(writer) = self.writer() {
            return writer.write(cx, bytes);
        }
        cx.reserve(bytes.len())?;
        self.bytes.borrow_mut().extend(bytes);
        self.counted.resize(self.bytes.borrow().len());
        Ok(())
    }
}

impl Trace for Port {}

impl Object for Port {
    fn show(&self, out: &mut Printer) {
        let name =
            format!("{}{}", if self.is_closed.get() { "closed " } else { "" }, kind(self.direction, Some(self.medium)));
        out.opaque(&name, &name);
    }
}
