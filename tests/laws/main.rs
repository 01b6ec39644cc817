//! The monad and lifting laws, for every transformer in random towers.

mod broken;
mod weighted;

use dobos::Laws;
use dobos::layers::{ContT, EnvT, ErrorT, ListT, StateT};
use rstest::rstest;

fn ours() -> [Laws; 5] {
    let list = Laws::of(ListT).operation("choose").operation("fail");
    [Laws::of(ErrorT), Laws::of(EnvT), Laws::of(StateT), Laws::of(ContT), list]
}

#[rstest]
fn our_transformers_keep_the_laws(#[values(0, 1, 2, 3, 4)] subject: usize, #[values(0, 1)] seed: u64) {
    ours()[subject].clone().among(ours()).seed(seed).check().unwrap();
}

#[test]
fn a_search_that_never_fails_is_checked_in_bounded_work() {
    let search = || Laws::of(ListT).operation("choose");
    search().among([search(), Laws::of(StateT)]).check().unwrap();
    Laws::of(StateT).among([search()]).check().unwrap();
}
