//! Holds back the signals that end a program while a temporary file has a name.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

pub use system::{hold, ignore_file_size_limit, release};

/// A flag that is set when a signal is held back, for longer work that is to stop then.
pub fn cancel_flag() -> Arc<AtomicBool> {
    Arc::clone(&flag::CANCEL)
}

/// Holds signals back while a file is saved.
pub fn around_saving(begins: bool) -> std::io::Result<()> {
    if begins {
        hold()
    } else {
        release()
    }
    Ok(())
}

mod flag {
    use std::sync::atomic::AtomicBool;
    use std::sync::{Arc, LazyLock};

    pub static CANCEL: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);
}

#[cfg(unix)]
#[allow(unsafe_code)]
mod system {
    use super::flag::CANCEL;
    use libc::{SIG_DFL, SIG_IGN, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXFSZ, c_int, sighandler_t};
    use std::sync::LazyLock;
    use std::sync::atomic::{AtomicI32, Ordering::SeqCst};

    /// The last signal that was held back, or zero.
    static HELD: AtomicI32 = AtomicI32::new(0);

    extern "C" fn note(signal: c_int) {
        HELD.store(signal, SeqCst);
        CANCEL.store(true, SeqCst);
    }

    /// Gives `handler` the signals that end the program, but for those that it was started to ignore, as by nohup.
    fn handle_with(handler: sighandler_t) {
        for signal in [SIGHUP, SIGINT, SIGQUIT, SIGTERM] {
            // SAFETY: the handler is the default, or `note`, which only stores into atomics that exist already.
            unsafe {
                if libc::signal(signal, handler) == SIG_IGN {
                    libc::signal(signal, SIG_IGN);
                }
            }
        }
    }

    pub fn hold() {
        LazyLock::force(&CANCEL);
        handle_with(note as extern "C" fn(c_int) as sighandler_t);
    }

    /// Ends the program if a signal was held back, and lets later ones do so at once.
    pub fn release() {
        handle_with(SIG_DFL);
        let signal = HELD.swap(0, SeqCst);
        if signal != 0 {
            // SAFETY: it has no condition, and touches no memory.
            unsafe { libc::raise(signal) };
        }
    }

    /// A write past `ulimit -f` then fails with an error, and does not kill the program.
    pub fn ignore_file_size_limit() {
        // SAFETY: no code runs for a signal that is ignored.
        unsafe { libc::signal(SIGXFSZ, SIG_IGN) };
    }
}

#[cfg(not(unix))]
mod system {
    pub fn hold() {}
    pub fn release() {}
    pub fn ignore_file_size_limit() {}
}
