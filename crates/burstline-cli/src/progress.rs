//! A line that shows the progress of long work, at a terminal only.

use std::io::IsTerminal;
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

/// Work that ends sooner than this shows no line, which would only flicker.
const PATIENCE: Duration = Duration::from_millis(700);
/// The line is redrawn this often, so that its clock runs while the work says nothing.
const REDRAW: Duration = Duration::from_millis(100);
const STEPS: f64 = 1000.0;
const WITH_SHARE: &str = "{spinner} {msg:<11} {bar:40} {percent:>3} %  {elapsed}";
const WITHOUT_SHARE: &str = "{spinner} {msg:<11} {elapsed}";

/// The name of a task and the share of it done, or `None` when all work is over.
type News = Option<(String, f64)>;

/// Shows each task that it is told of, and clears the line when it is dropped.
pub struct Progress {
    news: Sender<News>,
    painter: Option<JoinHandle<()>>,
}

impl Progress {
    /// Starts to draw, unless standard error is a file or a pipe.
    pub fn start() -> Option<Self> {
        if !std::io::stderr().is_terminal() {
            return None;
        }
        let (news, inbox) = channel();
        let painter = std::thread::Builder::new().spawn(move || paint(&inbox)).ok()?;
        Some(Self { news, painter: Some(painter) })
    }

    pub fn show(&self, task: &str, done: f64) {
        let _ = self.news.send(Some((task.to_owned(), done)));
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        let _ = self.news.send(None);
        // The line must be gone before the answer is printed.
        if let Some(painter) = self.painter.take() {
            let _ = painter.join();
        }
    }
}

fn paint(inbox: &Receiver<News>) {
    let style = |template| ProgressStyle::with_template(template).expect("the template is fixed");
    let bar = ProgressBar::new(STEPS as u64);
    let start = Instant::now();
    let mut task = String::new();
    let mut done = 0.0;
    loop {
        match inbox.recv_timeout(REDRAW) {
            Ok(Some(news)) => (task, done) = news,
            Err(RecvTimeoutError::Timeout) => {}
            Ok(None) | Err(RecvTimeoutError::Disconnected) => break,
        }
        if start.elapsed() > PATIENCE {
            bar.set_style(style(if done > 0.0 { WITH_SHARE } else { WITHOUT_SHARE }));
            bar.set_message(task.clone());
            bar.set_position((done * STEPS) as u64);
        }
    }
    if start.elapsed() > PATIENCE {
        bar.finish_and_clear();
    }
}
