//! Multimethods, dispatch and generic functions.

use super::class::{self, ClassRef};
use super::memo::Table;
use super::world::World;
use crate::pairs::own_items;
use crate::traced::traced;
use dobos_kernel::{Comp, Cx, ErrorKind, Handle, Location, Object, Printer, Suspended, Value};
use std::rc::Rc;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Multimethod,
    Initializer,
}

impl Role {
    /// The list `methods` with `more` in front, the latest first. They must have this role.
    pub(super) fn add(self, cx: &mut Cx, methods: Value, more: &[Value]) -> Comp {
        let expected = if self == Self::Multimethod { "a multimethod" } else { "an initializer" };
        more.iter().try_fold(methods, |methods, method| {
            cx.expect(expected, method, |method| method.downcast::<Method>().filter(|method| method.role == self))?;
            Ok(Value::cons(method.clone(), methods))
        })
    }
}

pub(super) struct Method {
    role: Role,
    classes: Vec<ClassRef>,
    pub(super) body: Value,
}

traced!(Method: classes, body);

impl Method {
    pub(super) fn make(cx: &mut Cx, role: Role, body: Value, classes: &[Value]) -> Comp {
        let classes = classes.iter().map(|class| class::expect(cx, class)).collect::<Result<_, _>>()?;
        Ok(Value::object(Self { role, classes, body }))
    }

    /// How well each parameter fits its argument, if it does.
    fn ranks<'a>(&'a self, world: &'a World, arguments: &'a [Value]) -> impl Iterator<Item = Option<usize>> {
        self.classes.iter().zip(arguments).map(|(class, argument)| world.class_of(argument).rank(class))
    }
}

impl Object for Method {
    fn show(&self, out: &mut Printer) {
        let role = if self.role == Role::Multimethod { "multimethod" } else { "initializer" };
        out.opaque(role, role);
    }

    fn size(&self) -> usize {
        size_of_val(&self.classes[..])
    }
}

/// The best of the `methods` that apply; of equals, the first.
pub(super) fn dispatch(world: &World, methods: &Value, arguments: &[Value]) -> Option<Handle<Method>> {
    let applies = |method: &Method| {
        method.classes.len() == arguments.len() && method.ranks(world, arguments).all(|rank| rank.is_some())
    };
    let applicable = own_items(methods)
        .filter(|method| method.downcast().is_some_and(applies))
        .filter_map(|method| method.handle::<Method>());
    applicable
        .reduce(|best, next| if next.ranks(world, arguments).gt(best.ranks(world, arguments)) { next } else { best })
}

pub(super) struct Generic {
    world: Rc<World>,
    methods: Location,
    table: Option<Table>,
}

traced!(Generic: methods, table);

impl Generic {
    pub(super) fn make(cx: &mut Cx, world: &Rc<World>, methods: Value, more: &[Value], memoizes: bool) -> Comp {
        let methods = Role::Multimethod.add(cx, methods, more)?;
        let (methods, table) = (cx.alloc(world.heap, methods), memoizes.then(|| Table::new(cx, world.heap)));
        Ok(Value::object(Self { world: world.clone(), methods, table }))
    }

    pub(super) fn expect<'a>(cx: &mut Cx, value: &'a Value) -> Result<&'a Self, Suspended> {
        cx.expect("a generic", value, Value::downcast)
    }

    pub(super) fn extended(&self, cx: &mut Cx, more: &[Value]) -> Comp {
        Self::make(cx, &self.world, self.methods.get(), more, self.table.is_some())
    }

    pub(super) fn extend(&self, cx: &mut Cx, more: &[Value]) -> Comp {
        let methods = Role::Multimethod.add(cx, self.methods.get(), more)?;
        cx.write(self.world.heap, &self.methods, methods);
        Ok(Value::VOID)
    }

    fn call(&self, cx: &mut Cx, arguments: &[Value]) -> Comp {
        let Some(method) = dispatch(&self.world, &self.methods.get(), arguments) else {
            let classes = signature(arguments.iter().map(|argument| self.world.class_of(argument)));
            return cx.fail(ErrorKind::Type, format!("no multimethod applies to arguments of the classes {classes}"));
        };
        cx.emit(self.world.events, "dispatch", |_| signature(method.classes.iter()));
        cx.apply(method.body.clone(), arguments.iter().cloned())
    }
}

fn signature<'a>(classes: impl Iterator<Item = &'a ClassRef>) -> String {
    format!("({})", crate::names::some_of(classes.map(|class| &class.declaration.name)))
}

impl Object for Generic {
    fn show(&self, out: &mut Printer) {
        out.opaque("procedure", "fun");
    }

    fn is_procedure(&self) -> bool {
        true
    }

    fn apply(&self, cx: &mut Cx, _: &Value, arguments: &[Value]) -> Option<Comp> {
        Some(match &self.table {
            Some(table) => table.remember(cx, self.world.heap, arguments, |cx| self.call(cx, arguments)),
            None => self.call(cx, arguments),
        })
    }
}
