//! A layer with a kind of value of its own, and a form that binds a variable.

use dobos::{
    Binder, Catalog, Comp, Context, Control, Cx, Extension, Handle, Interpreter, Lambda, Layer, Location, Object,
    Printer, Store, Term, Trace, Tracer, Value, Variable,
};

#[derive(Clone)]
struct Generators;

struct Make(Term);
struct Next(Term);
struct Yield(Term);
struct For(Variable, Term, Term);

struct Generator {
    body: Value,
    /// Void at first, a continuation while it waits, and false otherwise.
    resume: Location,
    /// The continuation of the latest `next`.
    back: Location,
}

impl Trace for Generator {
    fn trace(&self, tracer: &mut Tracer) {
        self.body.trace(tracer);
        self.resume.trace(tracer);
        self.back.trace(tracer);
    }
}

impl Object for Generator {
    fn show(&self, out: &mut Printer) {
        out.text("#<generator>");
    }
}

/// A jump that rolled these locations back would lose the generator's place.
const STORE: Store = Store::PERMANENT;

impl Layer for Generators {
    fn name(&self) -> &str {
        "generators"
    }
    fn summary(&self) -> &str {
        "computations that give their values one at a time"
    }
    fn needs(&self) -> &[&str] {
        &["continuations"]
    }
    fn extend(&self, ext: &mut Extension) {
        let running = ext.context("generator");

        ext.form("(generator e)", |p, form| {
            let body = Lambda::new(vec![], p.term(&form.exactly::<1>()?[0])?).lexical();
            Ok(Term::new(Make(Term::new(body))))
        });
        ext.meaning(|c, Make(body)| {
            c.after(body, (), |cx, (), body| {
                let (resume, back) = (cx.alloc(STORE, Value::VOID), cx.alloc(STORE, Value::VOID));
                Ok(Value::object(Generator { body, resume, back }))
            })
        });

        ext.form("(next g)", |p, form| Ok(Term::new(Next(p.term(&form.exactly::<1>()?[0])?))));
        ext.meaning(move |c, Next(g)| {
            c.require(Control::Callcc)?;
            c.after(g, (), move |cx, (), g| {
                let g = cx.expect("a generator", &g, Value::handle)?;
                next(cx, running, &g)
            })
        });

        ext.form("(yield e)", |p, form| Ok(Term::new(Yield(p.term(&form.exactly::<1>()?[0])?))));
        ext.meaning(move |c, Yield(e)| {
            c.require(Control::Callcc)?;
            c.after(e, (), move |cx, (), value| {
                let Some(g) = cx.context(running).handle::<Generator>() else {
                    return cx.fail(dobos::ErrorKind::Type, "`yield` is outside any generator");
                };
                cx.callcc(|cx, k| {
                    cx.write(STORE, &g.resume, k);
                    leave(cx, &g, value)
                })
            })
        });

        ext.form("(for x g body)", |p, form| {
            let [x, g, body] = form.exactly()?;
            let g = p.term(g)?;
            p.scope(|p| Ok(Term::new(For(p.declare(x)?, g, p.term(body)?))))
        });
        ext.meaning(move |c, For(x, g, body)| {
            c.require(Control::Callcc)?;
            let body = c.binder(std::slice::from_ref(x), |c| c.operand(body))?;
            c.after(g, body, move |cx, body, g| {
                let g = cx.expect("a generator", &g, Value::handle)?;
                each(cx, running, &(g, body.clone()))
            })
        });

        for word in ["generator", "next", "yield"] {
            ext.prefix_call(word, 1, word);
        }
    }
}

/// Run `g` up to its next `yield`. One that has ended gives void.
fn next(cx: &mut Cx, running: Context, g: &Handle<Generator>) -> Comp {
    let resume = cx.read(STORE, &g.resume);
    if resume.is_false() {
        return Ok(Value::VOID);
    }
    cx.write(STORE, &g.resume, false.into());
    cx.callcc(|cx, k| {
        cx.write(STORE, &g.back, k);
        if !resume.is_void() {
            return cx.throw(&resume, Value::VOID);
        }
        cx.with_context(running, g.as_value().clone(), |cx| {
            cx.bind(|cx| cx.apply(g.body.clone(), []), g, |cx, g, _| leave(cx, g, Value::VOID))
        })
    })
}

fn leave(cx: &mut Cx, g: &Generator, value: Value) -> Comp {
    let back = cx.read(STORE, &g.back);
    cx.throw(&back, value)
}

fn each(cx: &mut Cx, running: Context, kept: &(Handle<Generator>, Binder)) -> Comp {
    cx.tick()?;
    let turn = move |cx: &mut Cx, kept: &(Handle<Generator>, Binder), value| {
        if cx.read(STORE, &kept.0.resume).is_false() {
            return Ok(Value::VOID);
        }
        let again = move |cx: &mut Cx, kept: &_| each(cx, running, kept);
        cx.bind(|cx| cx.enter(&kept.1, [value]), kept, move |cx, kept, _| cx.recurse(kept, again))
    };
    cx.bind(|cx| next(cx, running, &kept.0), kept, turn)
}

pub fn main() -> dobos::Result<()> {
    let language = Catalog::default().add_layer(Generators).language("env+functions+continuations+generators")?;
    let mut interpreter = Interpreter::new(&language)?;
    interpreter.eval(
        "(define g (generator (let from ((n 1)) (yield n) (and (< n 4) (from (+ n 1))))))
         (next g)
         (for n g (print (* n n)))",
    )?;
    print!("{}", interpreter.take_output());
    Ok(())
}
