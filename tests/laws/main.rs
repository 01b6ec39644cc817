//! The monad and lifting laws, for every transformer in random towers.

mod broken;
mod promises;
mod weighted;

use dobos::Laws;
use dobos::layers::{ContT, ControlT, EnvT, ErrorT, FreeT, ListT, StateT, WriterT};
use rstest::rstest;

fn ours() -> Vec<Laws> {
    let with_shortcuts = [Laws::of(ErrorT), Laws::of(EnvT), Laws::of(StateT), Laws::of(ContT)];
    [with_shortcuts, [Laws::of(ListT), Laws::of(WriterT), Laws::of(ControlT), Laws::of(FreeT)]].concat()
}

#[rstest]
fn our_transformers_keep_the_laws(#[values(0, 1, 2, 3, 4, 5, 6, 7)] subject: usize) {
    ours()[subject].clone().among(ours()).seed(subject as u64).check().unwrap();
}

#[test]
fn a_search_that_never_fails_is_checked_in_bounded_work() {
    let search = || Laws::of(ListT).operation("choose");
    search().among([search(), Laws::of(StateT)]).check().unwrap();
    Laws::of(StateT).among([search()]).check().unwrap();
}
