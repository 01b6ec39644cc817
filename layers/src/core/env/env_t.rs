use dobos_kernel::{Data, Monad, Request, Shortcut, Transformer};

/// `EnvT m a = environment → m a`, with `ask` and `local`, whose argument is the environment of its block.
#[derive(Clone, Copy, Debug)]
pub struct EnvT;

impl Transformer for EnvT {
    fn name(&self) -> &str {
        "EnvT"
    }

    fn unit(&self, inner: &Monad, a: Data) -> Data {
        self.lift(inner, inner.unit(a))
    }

    fn bind(&self, inner: &Monad, m: Data, k: Data) -> Data {
        inner.function(move |inner, env| {
            let k = k.clone();
            inner.chain(m.call(env.clone()), Data::function(move |a| k.call(a).call(env.clone())))
        })
    }

    fn lift(&self, _: &Monad, m: Data) -> Data {
        Data::function(move |_| m.clone())
    }

    fn run(&self, _: &Monad, m: Data) -> Data {
        m.call(Data::VOID)
    }

    fn perform(&self, inner: &Monad, request: &Request) -> Data {
        if request.name() == "ask" {
            return inner.function(Monad::unit);
        }
        let (env, body) = (request.argument(), request.block(0));
        Data::function(move |_| body.call(Data::VOID).call(env.clone()))
    }

    fn control(&self, _: &Monad, f: Data) -> Option<Data> {
        Some(Data::function(move |env| f.call(Data::function(move |m| m.call(env.clone())))))
    }

    fn shortcut(&self) -> Option<Shortcut> {
        Some(Shortcut::Reader)
    }
}
