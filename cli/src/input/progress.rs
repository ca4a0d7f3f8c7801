//! A progress bar for reading, which appears on a terminal once that has taken a while.

use std::io::{self, IsTerminal, Read};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle};

const PATIENCE: Duration = Duration::from_millis(500);

pub struct Progress<R> {
    reader: R,
    bar: Option<ProgressBar>,
}

impl<R> Progress<R> {
    /// It stays away from a terminal that is `busy` with typing or with our output.
    pub fn new(reader: R, len: Option<u64>, busy: bool) -> Self {
        let bar = (io::stderr().is_terminal() && !busy).then(|| {
            let template =
                if len.is_some() { "{wide_bar} {bytes}/{total_bytes}" } else { "{bytes} read" };
            let style = ProgressStyle::with_template(template)
                .unwrap_or_else(|_| ProgressStyle::default_bar());
            let bar = ProgressBar::with_draw_target(len, ProgressDrawTarget::hidden());
            bar.with_style(style).with_finish(ProgressFinish::AndClear)
        });
        Self { reader, bar }
    }
}

impl<R: Read> Read for Progress<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.reader.read(buffer)?;
        if let Some(bar) = &self.bar {
            if bar.is_hidden() && bar.elapsed() > PATIENCE {
                bar.set_draw_target(ProgressDrawTarget::stderr());
            }
            bar.inc(len as u64);
        }
        Ok(len)
    }
}
