//! Progress on standard error. Nothing is drawn unless that is a terminal, and a bar is wiped
//! when it is dropped.

use std::time::Duration;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

/// A bar that counts bytes, out of `total` if that is known.
pub fn bytes(activity: &'static str, total: Option<u64>) -> ProgressBar {
    let template = match total {
        Some(_) => "{msg} [{wide_bar}] {bytes} of {total_bytes}, {elapsed}",
        None => "{msg} {spinner} {bytes}, {elapsed}",
    };
    start(activity, total, template)
}

/// A sign of life for work whose extent is unknown.
pub fn spinner(activity: &'static str) -> ProgressBar {
    start(activity, None, "{msg} {spinner} {elapsed}")
}

fn start(activity: &'static str, total: Option<u64>, template: &str) -> ProgressBar {
    let style = ProgressStyle::with_template(template).expect("the templates above are valid");
    let bar = total
        .map_or_else(ProgressBar::no_length, ProgressBar::new)
        .with_style(style.progress_chars("=> "))
        .with_message(activity)
        .with_finish(ProgressFinish::AndClear);
    if !bar.is_hidden() {
        bar.tick();
        bar.enable_steady_tick(Duration::from_millis(100));
    }
    bar
}
