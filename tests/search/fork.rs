//! A forked child has only the thread that forked, so it must never wait for another.

use std::process::Command;
use std::time::Duration;
use std::{env, thread};

use dictc::FuzzyOptions;

#[test]
fn a_child_does_not_wait_for_the_parents_first_automaton() {
    const NAME: &str = "fork::a_child_does_not_wait_for_the_parents_first_automaton";
    const IS_FRESH: &str = "DICTC_TEST_FRESH_PROCESS";
    // Other tests of this process may have built that automaton already.
    if env::var_os(IS_FRESH).is_none() {
        let mut fresh = Command::new(env::current_exe().unwrap());
        let output = fresh.args(["--exact", NAME]).env(IS_FRESH, "1").output();
        let report = String::from_utf8(output.unwrap().stdout).unwrap();
        return assert!(report.contains("1 passed"), "{report}");
    }

    let build = || {
        FuzzyOptions::new(3)
            .transpositions(true)
            .build("cat")
            .is_ok()
    };
    let first = thread::spawn(build);
    thread::sleep(Duration::from_millis(20));
    let mut status = -1;
    // SAFETY: the child only computes and allocates, which the C library allows after a fork.
    unsafe {
        let child = libc::fork();
        if child == 0 {
            libc::alarm(60);
            libc::_exit(i32::from(!build()));
        }
        libc::waitpid(child, &mut status, 0);
    }
    assert_eq!((status, first.join().unwrap()), (0, true));
}
