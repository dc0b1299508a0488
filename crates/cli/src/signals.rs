//! Holds back the signals that end a program while a temporary file has a name.

use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize};

/// The last signal that came since [`hold`](Self::hold), or zero.
#[derive(Clone, Default)]
#[cfg_attr(not(unix), allow(dead_code))]
pub struct HeldSignals(Arc<AtomicUsize>);

#[cfg(unix)]
impl HeldSignals {
    pub fn hold(&self) -> io::Result<()> {
        use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXFSZ};

        for signal in [SIGINT, SIGQUIT, SIGTERM] {
            signal_hook::flag::register_usize(signal, Arc::clone(&self.0), signal as usize)?;
        }
        // A hang-up may be one that nohup was to ignore, and a file that grows past its limit fails to write anyway.
        for signal in [SIGHUP, SIGXFSZ] {
            signal_hook::flag::register(signal, Arc::default())?;
        }
        Ok(())
    }

    /// As [`hold`](Self::hold), for longer work, which is to stop when a signal sets `cancel`.
    pub fn hold_and_set(&self, cancel: &Arc<AtomicBool>) -> io::Result<()> {
        use signal_hook::consts::{SIGINT, SIGQUIT, SIGTERM};

        self.hold()?;
        [SIGINT, SIGQUIT, SIGTERM]
            .into_iter()
            .try_for_each(|it| signal_hook::flag::register(it, cancel.clone()).map(drop))
    }

    /// Ends the program if a signal came.
    pub fn deliver(&self) -> io::Result<()> {
        match self.0.load(std::sync::atomic::Ordering::SeqCst) {
            0 => Ok(()),
            signal => signal_hook::low_level::emulate_default_handler(signal as i32),
        }
    }
}

#[cfg(not(unix))]
impl HeldSignals {
    pub fn hold(&self) -> io::Result<()> {
        Ok(())
    }

    pub fn hold_and_set(&self, _: &Arc<AtomicBool>) -> io::Result<()> {
        Ok(())
    }

    pub fn deliver(&self) -> io::Result<()> {
        Ok(())
    }
}
