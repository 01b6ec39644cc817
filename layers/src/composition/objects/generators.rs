//! Random programs with objects. The layer has no infix forms.

use dobos_kernel::Extension;

/// Every class takes one integer, and has the slots `a` and `b`.
pub(super) fn extend(ext: &mut Extension) {
    for (weight, sort, template) in [
        (15, "class", "(new-class A () ([a Integer] [b Integer $int]) ())"),
        (
            5,
            "class",
            "(new-class A () ([a Integer] [b Integer $int]) ((initializer ([$n Integer]) (slot-set! this a $int[n:int]))))",
        ),
        (8, "class", "(new-class B ($class) ([b Integer (+ (slot-ref this a) $int)] [c Object $U]) ())"),
        (
            4,
            "class",
            "(let (($c $class)) (new-class D ((new-class L ($c) () ()) (new-class R ($c) ([b Integer $int]) ())) () ()))",
        ),
        (20, "object", "(new-inst $class $int)"),
        (5, "object", "(cast $object A)"),
        (3, "object", "(new-claject K $class () () () $int)"),
        (3, "class", "(class-of $object)"),
        (15, "int", "(slot-ref $object a)"),
        (15, "int", "(slot-ref $object b)"),
        (2, "int", "(meta-slot-ref (new-inst (new-claject K $class () () () $int)) b 1)"),
        (10, "T", "(begin (slot-set! $object a $int) $T)"),
        (6, "T", "(let (($o $object)) (let (($r $T[o:object])) (print (slot-ref $o a)) $r))"),
        (5, "bool", "(isa? $object $class)"),
        (10, "generic", "(generic (multimethod ([$x Object]) $int) (multimethod ([$n Integer]) $int[n:int]))"),
        (5, "generic", "(memo-generic (multimethod ([$x Object]) (print $int)))"),
        (5, "generic", "(extend-generic $generic (multimethod ([$o $class]) $int[o:object]))"),
        (4, "T", "(begin (extend-generic! $generic (multimethod ([$x Boolean]) $int)) $T)"),
        (12, "int", "($generic $U)"),
        (5, "int", "(let (($g $generic)) (+ ($g $#) $int[g:generic] ($g $#)))"),
    ] {
        ext.generates(weight, sort, template, "");
    }
}
