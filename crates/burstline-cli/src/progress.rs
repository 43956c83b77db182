//! A progress bar for long work, at a terminal only.

use std::io::IsTerminal;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

/// Work that ends sooner than this shows no bar.
const PATIENCE: Duration = Duration::from_millis(700);
const STEPS: f64 = 1000.0;

/// Shows each task that it is told of, and the share of it done, until it is dropped.
pub fn bar() -> Option<impl Fn(&str, f64) + Send + Sync + 'static> {
    std::io::stderr().is_terminal().then(|| {
        let style = ProgressStyle::with_template("{msg:<11} {bar:40} {percent:>3} %");
        let bar = ProgressBar::new(STEPS as u64)
            .with_style(style.expect("the template is fixed"))
            .with_finish(ProgressFinish::AndClear);
        let start = Instant::now();
        move |task: &str, done: f64| {
            if start.elapsed() > PATIENCE {
                bar.set_message(task.to_owned());
                bar.set_position((done * STEPS) as u64);
            }
        }
    })
}
