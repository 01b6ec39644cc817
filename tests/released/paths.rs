//! Every public path of version 0.1.0.
#![allow(unused_imports, reason = "that they resolve is the test")]

mod facade {
    use dobos::cli::main;
    use dobos::compare::{Comparison, Plan, Run, Search};
    use dobos::load::{file, set, source, stack, stack_of};
    use dobos::orders::{Group, groups};
    use dobos::trace::{Event, Format, Options, events, write};
    use dobos::{
        Allocation, Arity, Binder, Body, BrokenLaw, Catalog, Choice, Code, Comp, Compiler, Context, Control, Cx, Data,
        Deep, EVENT_TARGET, Engine, Equality, Error, ErrorKind, Events, Extension, Failure, Form, Grouping, Handle,
        Host, Identifier, InfixReader, Interpreter, Interrupt, Item, Keep, Lambda, Language, Laws, Layer, Level,
        Limits, Location, Mark, Monad, NamedLanguage, Notation, Object, Operands, Operation, Origin, Outcome, Overlaid,
        Overlay, Parser, Place, Primitive, Printer, Program, RandomProgram, Registry, Request, Result, Route,
        SCOPE_TARGET, Settings, SexpReader, Shortcut, Source, Span, Stack, Step, Store, Surroundings, Suspended,
        Symbol, Syntax, Term, Text, Trace, Tracer, Transformer, Translated, Usage, Use, Value, Variable, Vector,
        descend, interpreter, steps,
    };
}

mod facade_layers {
    use dobos::layers::{
        Basic, Bytevectors, Characters, Clock, Components, Constraint, ContT, Continuations, Data, Derived, Env, EnvT,
        ErrorT, Eval, Exceptions, Forms, Functions, Heap, LazyModules, Lexicon, ListT, Lists, Macros, Mixins, Modules,
        NeedRecords, Nondet, Objects, Parameters, Ports, Promises, R7rs, Reals, Records, Signal, StateT, Store,
        Strategy, Strings, Values, Vectors, Winding, registry,
    };
}

mod kernel {
    use dobos_kernel::{
        Allocation, Arity, Binder, Body, BrokenLaw, Choice, Code, Comp, Compiler, Context, Control, Cx, Data, Deep,
        EVENT_TARGET, Engine, Equality, Error, ErrorKind, Events, Extension, Failure, Form, Grouping, Handle,
        Identifier, InfixReader, Interpreter, Interrupt, Item, Keep, Lambda, Language, Laws, Layer, Level, Limits,
        Location, Mark, Monad, NamedLanguage, Notation, Object, Operands, Operation, Origin, Overlaid, Overlay, Parser,
        Place, Primitive, Printer, RandomProgram, Registry, Request, Result, SCOPE_TARGET, Settings, SexpReader,
        Shortcut, Source, Span, Stack, Store, Surroundings, Suspended, Symbol, Syntax, Term, Text, Trace, Tracer,
        Transformer, Usage, Use, Value, Variable, Vector, descend, steps,
    };
}

mod layers {
    use dobos_layers::{
        Basic, Bytevectors, Characters, Clock, Components, Constraint, ContT, Continuations, Data, Derived, Env, EnvT,
        ErrorT, Eval, Exceptions, Forms, Functions, Heap, LazyModules, Lexicon, ListT, Lists, Macros, Mixins, Modules,
        NeedRecords, Nondet, Objects, Parameters, Ports, Promises, R7rs, Reals, Records, Signal, StateT, Store,
        Strategy, Strings, Values, Vectors, Winding, registry,
    };
}

mod languages {
    use dobos_languages::{Catalog, Host, Outcome, Program, Route, Step, Translated};
}
