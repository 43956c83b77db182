//! Shares the lines of a stream among threads, and keeps their rows in order.
//!
//! Each thread reads the piece that it parses, since moving bytes between the caches of two cores
//! costs nearly as much as parsing them.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

use rayon::prelude::*;

use crate::error::Result;
use crate::read::bytes::stream::Stream;
use crate::trace::rows::Rows;

/// The most bytes that one thread takes at a time. A fuzzer's short files must have several pieces.
pub(super) const PIECE: usize = if cfg!(fuzzing) { 200 } else { 1 << 17 };
/// More would only wait for their turn to read.
const MOST_THREADS: usize = 8;
/// The most pieces that wait for an earlier one, whose thread may have lost its core.
const MOST_WAITING: usize = 32;

/// Whole lines, and the times and values of those at their start.
#[derive(Default)]
struct Piece {
    room: Vec<u8>,
    length: usize,
    found: Vec<(i64, f64)>,
    /// The bytes of the lines that were parsed.
    taken: usize,
    owner: usize,
}

/// Each thread's spare pieces, which are kept since fresh memory is slow.
#[derive(Default)]
pub(super) struct Pieces([Vec<Piece>; MOST_THREADS]);

impl Pieces {
    /// Takes lines up to the first that `parse` leaves, or fewer. That adds the rows at the start
    /// of a text to a list, and returns their bytes.
    pub fn read(
        &mut self,
        stream: &mut Stream,
        rows: &mut Rows,
        parse: impl Fn(&[u8], &mut Vec<(i64, f64)>) -> usize + Sync,
    ) -> Result<()> {
        let shared = Shared {
            stream: Mutex::new((stream, 0)),
            rows: Mutex::new((rows, 0)),
            waiting: Mutex::default(),
            spare: Mutex::new(self),
            is_over: AtomicBool::new(false),
        };
        let threads = rayon::current_num_threads().min(MOST_THREADS);
        (0..threads).into_par_iter().with_max_len(1).try_for_each(|owner| {
            let outcome = shared.work(owner, &parse);
            shared.is_over.store(true, Ordering::Relaxed);
            outcome
        })?;
        shared.finish()
    }
}

struct Shared<'a, 's> {
    /// With the number of the next piece to be read.
    stream: Mutex<(&'a mut Stream<'s>, usize)>,
    /// With the number of the next piece to be kept.
    rows: Mutex<(&'a mut Rows, usize)>,
    waiting: Mutex<BTreeMap<usize, Piece>>,
    spare: Mutex<&'a mut Pieces>,
    is_over: AtomicBool,
}

impl Shared<'_, '_> {
    fn work(
        &self,
        owner: usize,
        parse: impl Fn(&[u8], &mut Vec<(i64, f64)>) -> usize,
    ) -> Result<()> {
        while !self.is_over.load(Ordering::Relaxed) && lock(&self.waiting).len() < MOST_WAITING {
            crate::interrupt::check();
            let spare = lock(&self.spare).0[owner].pop();
            let mut piece =
                spare.unwrap_or_else(|| Piece { room: vec![0; PIECE], owner, ..Piece::default() });
            let number = self.fill(&mut piece)?;
            piece.found.clear();
            piece.taken = parse(&piece.room[..piece.length], &mut piece.found);
            let is_last = piece.length == 0 || piece.taken < piece.length;
            lock(&self.waiting).insert(number, piece);
            if is_last {
                break;
            }
            self.keep_rows()?;
        }
        Ok(())
    }

    /// Reads the next whole lines, and returns the number of the piece.
    fn fill(&self, piece: &mut Piece) -> Result<usize> {
        let (stream, next) = &mut *lock(&self.stream);
        let filled = stream.take_into(&mut piece.room)?;
        piece.length = memchr::memrchr(b'\n', &piece.room[..filled]).map_or(0, |end| end + 1);
        stream.put_back(&piece.room[piece.length..filled]);
        Ok(std::mem::replace(next, *next + 1))
    }

    /// Keeps the rows of the pieces whose turn has come, unless another thread is doing so.
    fn keep_rows(&self) -> Result<()> {
        let Ok(mut guard) = self.rows.try_lock() else { return Ok(()) };
        let (rows, due) = &mut *guard;
        while let Some(piece) = self.take_if_parsed(*due) {
            rows.push_many(&piece.found)?;
            *due += 1;
            lock(&self.spare).0[piece.owner].push(piece);
        }
        Ok(())
    }

    fn take_if_parsed(&self, number: usize) -> Option<Piece> {
        let mut waiting = lock(&self.waiting);
        waiting.get(&number).filter(|piece| piece.taken == piece.length)?;
        waiting.remove(&number)
    }

    /// Keeps the rows before the first line that was left, and puts back all from there on.
    fn finish(self) -> Result<()> {
        self.keep_rows()?;
        let mut waiting = lock(&self.waiting);
        let mut stream = lock(&self.stream);
        while let Some((_, piece)) = waiting.pop_last() {
            if waiting.is_empty() {
                lock(&self.rows).0.push_many(&piece.found)?;
            }
            let taken = if waiting.is_empty() { piece.taken } else { 0 };
            stream.0.put_back(&piece.room[taken..piece.length]);
            lock(&self.spare).0[piece.owner].push(piece);
        }
        Ok(())
    }
}

/// A lock is poisoned when work is stopped, and then all that was read is dropped.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
