//! The command on a terminal: typing ahead, pasting and Ctrl-C.
#![cfg(target_os = "linux")]

mod common;

use rstest::rstest;
use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::pty::{self, OpenptFlags};
use std::fs::File;
use std::io::{Read, Write};
use std::os::unix::process::ExitStatusExt;
use std::path::PathBuf;
use std::process::{Child, Command};

const CTRL_C: &str = "\x03";
const PATIENCE: Timespec = Timespec { tv_sec: 20, tv_nsec: 0 };

struct Terminal {
    keyboard: File,
    child: Child,
    /// What has been shown since the last text that was waited for.
    screen: Vec<u8>,
    home: PathBuf,
}

impl Terminal {
    /// Run `dobos` with `arguments`, which a shell reads, on a terminal of the type `term`.
    fn start(term: &str, arguments: &str) -> Self {
        let keyboard = pty::openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY | OpenptFlags::CLOEXEC).unwrap();
        pty::unlockpt(&keyboard).unwrap();
        let device = pty::ptsname(&keyboard, Vec::new()).unwrap().into_string().unwrap();
        let device = File::options().read(true).write(true).open(device).unwrap();
        let home = common::folder(&format!("terminal-{:?}", std::thread::current().id()));
        let script = format!("exec \"$0\" {arguments}");
        let mut command = Command::new("setsid");
        command.args(["--ctty", "sh", "-c", &script, env!("CARGO_BIN_EXE_dobos")]).current_dir(&home);
        command.env("TERM", term).env("HOME", &home).env("XDG_STATE_HOME", "relative");
        command.stdin(device.try_clone().unwrap()).stdout(device.try_clone().unwrap()).stderr(device);
        Self { keyboard: keyboard.into(), child: command.spawn().unwrap(), screen: Vec::new(), home }
    }

    fn press(&mut self, keys: &str) -> &mut Self {
        self.keyboard.write_all(keys.as_bytes()).unwrap();
        self
    }

    #[track_caller]
    fn see(&mut self, text: &str) -> &mut Self {
        loop {
            if let Some(at) = self.screen.windows(text.len()).position(|shown| shown == text.as_bytes()) {
                self.screen.drain(..at + text.len());
                return self;
            }
            let mut bytes = [0; 4096];
            let is_ready = poll(&mut [PollFd::new(&self.keyboard, PollFlags::IN)], Some(&PATIENCE)) == Ok(1);
            let length = if is_ready { self.keyboard.read(&mut bytes).unwrap_or(0) } else { 0 };
            assert!(length > 0, "no {text:?} in {:?}", String::from_utf8_lossy(&self.screen));
            self.screen.extend(&bytes[..length]);
        }
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        _ = self.child.kill();
        _ = self.child.wait();
    }
}

#[rstest]
fn ctrl_c_ends_a_wait_for_input_and_the_next_entry_runs(
    #[values("xterm", "dumb")] term: &str,
    #[values("read", "read-line", "read-char")] read: &str,
) {
    let mut terminal = Terminal::start(term, "repl --lang scheme");
    terminal.see("> ").press(&format!("(define x 6) (display (* x 111)) ({read})\n")).see("666");
    if term == "xterm" {
        // The editor draws the open line again once it waits.
        terminal.see("666");
    }
    terminal.press(CTRL_C).see("interrupted").see("> ").press("(* x 7)\n").see("42");
}

#[rstest]
fn ctrl_c_ends_a_loop_and_an_unfinished_entry(#[values("xterm", "dumb")] term: &str) {
    let mut terminal = Terminal::start(term, "repl");
    terminal.see("> ").press("(print (* 6 111)) (let loop () (loop))\n").see("666").press(CTRL_C).see("interrupted");
    terminal.see("> ").press("(+ 1").see("1").press(CTRL_C).see("\n").see("> ").press("(* 6 7)\n").see("42");
}

#[test]
fn ctrl_c_ends_a_run_that_waits_for_input() {
    let mut terminal = Terminal::start("xterm", "run --lang scheme -e '(display 666) (read)'");
    terminal.see("666").press(CTRL_C);
    assert_eq!(terminal.child.wait().unwrap().signal(), Some(2));
}

#[rstest]
#[case::typed("xterm", "", "")]
#[case::pasted("xterm", "\x1b[200~", "\x1b[201~\n")]
#[case::plain("dumb", "", "")]
fn no_line_is_lost(#[case] term: &str, #[case] before: &str, #[case] after: &str) {
    let lines = "(* 6\n7)\n(string-upcase (read-line))\nan answer\n:lang fl\nlet x = 111\n6 * x\n";
    Terminal::start(term, "repl --lang scheme")
        .see("> ")
        .press(&format!("{before}{lines}{after}"))
        .see("42")
        .see("AN ANSWER")
        .see("666");
}

#[test]
fn a_pasted_program_stays_one_entry() {
    let program = "let rec f x = x\n  + 1\n\nand g y = 110\nin 6 * f (g 0)";
    Terminal::start("xterm", "repl --lang fl").see("> ").press(&format!("\x1b[200~{program}\x1b[201~\n")).see("666");
}

#[rstest]
fn a_file_gets_only_the_results(#[values("xterm", "dumb")] term: &str) {
    let mut terminal = Terminal::start(term, "repl > results");
    terminal.see("> ").press("(* 6 7)\n:quit\n");
    assert!(terminal.child.wait().unwrap().success());
    assert_eq!(std::fs::read_to_string(terminal.home.join("results")).unwrap(), "42\n");
}

#[test]
fn a_relative_folder_for_the_history_is_ignored() {
    let mut terminal = Terminal::start("xterm", "repl");
    terminal.see("> ").press("(* 6 7)\n").see("42");
    assert!(std::fs::read_to_string(terminal.home.join(".local/state/dobos/history")).unwrap().contains("(* 6 7)"));
    assert!(!terminal.home.join("relative").exists());
}
