//! Progress bars, drawn only if standard error is a terminal.

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use std::time::Duration;
use wee_corpus::Input;
use wee_cst::Progress;

fn style(template: &str) -> ProgressStyle {
    ProgressStyle::with_template(template).expect("the templates are valid").progress_chars("=> ")
}

/// A bar for reading `inputs`, which [`show`] then takes through a build. It is wiped when dropped.
pub fn reading(inputs: &[Input], quiet: bool) -> ProgressBar {
    if quiet {
        return ProgressBar::hidden();
    }
    let bar = match inputs.iter().map(Input::size).sum() {
        Some(bytes) => ProgressBar::new(bytes).with_style(style("{elapsed_precise} {msg:24} [{bar:30}] {percent}%")),
        None => ProgressBar::no_length().with_style(style("{elapsed_precise} {msg:24} {decimal_bytes}")),
    };
    if !bar.is_hidden() {
        // A sort in memory reports nothing until it is done.
        bar.enable_steady_tick(Duration::from_millis(250));
    }
    bar.with_message("reading").with_finish(ProgressFinish::AndClear)
}

/// A callback that shows a build's stages on `bar`.
pub fn show(bar: &ProgressBar) -> impl Fn(Progress) + Send + Sync + 'static {
    let bar = bar.clone().with_style(style("{elapsed_precise} {msg:24} [{bar:30}] {percent}%"));
    move |progress| {
        if bar.message() != progress.stage {
            bar.set_message(progress.stage);
        }
        bar.set_length(progress.total as u64);
        bar.set_position(progress.done as u64);
    }
}

/// A callback that names a build's stages on `bar`, which goes on following the input.
pub fn show_stage(bar: &ProgressBar) -> impl Fn(Progress) + Send + Sync + 'static {
    let bar = bar.clone();
    move |progress| {
        if bar.message() != progress.stage {
            bar.set_message(progress.stage);
        }
    }
}

/// A bar for [`show`] alone. It is wiped when dropped.
pub fn steps(quiet: bool) -> ProgressBar {
    if quiet { ProgressBar::hidden() } else { ProgressBar::no_length().with_finish(ProgressFinish::AndClear) }
}

/// A callback that moves `bar` on by the bytes that were read.
pub fn advance(bar: &ProgressBar) -> impl Fn(u64) + Send + Sync + 'static {
    let bar = bar.clone();
    move |bytes| bar.inc(bytes)
}
