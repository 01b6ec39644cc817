//! A port: a buffer, and what lies behind it.

use dobos_kernel::{Allocation, Cx, Object, Printer, Suspended, Trace};
use std::cell::{Cell, Ref, RefCell};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Direction {
    In,
    Out,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Medium {
    Text,
    Bytes,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Device {
    Memory,
    Console,
    Errors,
}

pub(super) struct Port {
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
        Self { device, direction, medium, folds_case, is_closed, text, bytes, position: Cell::new(0), counted }
    }

    pub(super) fn is_open(&self, direction: Direction) -> bool {
        self.direction == direction && !self.is_closed.get()
    }

    pub(super) fn close(&self) {
        self.is_closed.set(true);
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

    /// Fetch another line, if there is one.
    pub(super) fn refill(&self, cx: &mut Cx) -> Result<bool, Suspended> {
        if self.device == Device::Memory {
            return Ok(false);
        }
        let line = cx.read_line();
        if line.is_err() {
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
        }
    }

    fn keep(&self, cx: &mut Cx, text: &str) -> Result<(), Suspended> {
        cx.reserve(text.len())?;
        self.text.borrow_mut().push_str(text);
        self.counted.resize(self.text.borrow().len());
        Ok(())
    }

    pub(super) fn write_bytes(&self, cx: &mut Cx, bytes: &[u8]) -> Result<(), Suspended> {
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
