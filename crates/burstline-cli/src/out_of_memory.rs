//! Ends the command with a message where memory runs out. Rust would abort with a backtrace.
//!
//! Only an allocator hears of that on stable Rust, and its trait is unsafe. This is the project's one
//! piece of such code.

use std::alloc::{GlobalAlloc, Layout, System};
use std::io::Write;
use std::sync::Once;
use std::sync::atomic::{AtomicBool, Ordering};

const MESSAGE: &str = "error: out of memory; give the command more, or give it less to do with \
    fewer --threads, a shorter stretch of the trace or longer slots\n";

/// Python loads this library too, and a call from there must not end its program.
static IS_COMMAND: AtomicBool = AtomicBool::new(false);

pub fn end_the_command() {
    IS_COMMAND.store(true, Ordering::Relaxed);
}

struct Watched;

#[global_allocator]
static ALLOCATOR: Watched = Watched;

// SAFETY: each call goes to the system's allocator as it came, and its result comes back unchanged.
#[expect(unsafe_code, reason = "the trait is unsafe")]
unsafe impl GlobalAlloc for Watched {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        checked(unsafe { System.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        checked(unsafe { System.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, old: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        checked(unsafe { System.realloc(old, layout, size) })
    }

    unsafe fn dealloc(&self, old: *mut u8, layout: Layout) {
        unsafe { System.dealloc(old, layout) }
    }
}

#[inline(always)]
fn checked(memory: *mut u8) -> *mut u8 {
    if memory.is_null() {
        give_up();
    }
    memory
}

/// Nothing here allocates. An output has no name until it is whole, so none is left half written.
#[cold]
fn give_up() {
    // Other threads that run out wait here for the end.
    static ENDING: Once = Once::new();
    if IS_COMMAND.load(Ordering::Relaxed) {
        ENDING.call_once(|| {
            let _ = std::io::stderr().write_all(MESSAGE.as_bytes());
            std::process::exit(crate::FAILED.into())
        });
    }
}
