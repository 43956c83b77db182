//! What was found for each of many links, kept as bytes and mostly in a temporary file.
//!
//! A fleet's rows must all be known before the first is printed, since they are sorted. Each takes
//! some kilobytes, so only its place in the store stays in memory.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::marker::PhantomData;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::driver::Done;
use crate::cluster::{decode, encode};
use crate::trace::{LinkId, in_scratch};

/// So many bytes are gathered before they are written. A hundred links need no file at all.
const HELD_BYTES: usize = 1 << 19;

/// Links and their results of type `T`, in order. A clone shares them.
pub(crate) struct RowStore<T> {
    store: Arc<Mutex<Store>>,
    places: Arc<Vec<Place>>,
    found: PhantomData<fn() -> T>,
}

/// A store that is being filled, by any number of threads.
#[derive(Default)]
pub(super) struct RowWriter(Mutex<Filling>);

#[derive(Default)]
struct Filling {
    store: Store,
    places: Vec<Place>,
}

#[derive(Clone, Copy)]
struct Place {
    start: u64,
    length: u32,
    /// The number of the task that found it.
    task: u32,
}

/// The first bytes are in the file, and the rest in memory.
#[derive(Default)]
struct Store {
    file: Option<File>,
    in_file: u64,
    held: Vec<u8>,
    /// With no room for a file, all further rows are held. That is better than losing the answer.
    has_no_room: bool,
}

impl<T: Serialize> RowStore<T> {
    /// Links that have been worked on already, in their order.
    pub fn of(rows: impl Iterator<Item = Done<T>>) -> Self {
        let writer = RowWriter::default();
        for (task, done) in rows.enumerate() {
            writer.add(task, done);
        }
        writer.finish()
    }
}

impl RowWriter {
    /// Adds a link. Links come back in the order of their tasks, and then in the order of adding.
    pub fn add<T: Serialize>(&self, task: usize, done: Done<T>) {
        let bytes = encode(&done);
        let mut filling = locked(&self.0);
        let start = filling.store.add(&bytes);
        filling.places.push(Place { start, length: bytes.len() as u32, task: task as u32 });
    }

    pub fn finish<T>(self) -> RowStore<T> {
        let Filling { store, mut places } =
            self.0.into_inner().unwrap_or_else(PoisonError::into_inner);
        places.sort_unstable_by_key(|place| (place.task, place.start));
        RowStore {
            store: Arc::new(Mutex::new(store)),
            places: Arc::new(places),
            found: PhantomData,
        }
    }
}

impl<T: DeserializeOwned> RowStore<T> {
    /// Reads each link back. One that the disk has lost is a link with no name, and with that error.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Done<T>> + use<T> {
        let rows = self.clone();
        (0..self.places.len()).map(move |index| rows.at(rows.places[index]))
    }

    /// Reads one link back.
    pub fn get(&self, index: usize) -> Done<T> {
        self.at(self.places[index])
    }

    /// Puts the links in the order of a key. Those with equal keys keep their order.
    pub fn sort_by_key<K: Ord>(&mut self, key: impl Fn(Done<T>) -> K) {
        let mut places = std::mem::take(Arc::make_mut(&mut self.places));
        places.sort_by_cached_key(|&place| key(self.at(place)));
        self.places = Arc::new(places);
    }

    fn at(&self, place: Place) -> Done<T> {
        let bytes = locked(&self.store).read(place).map_err(in_scratch);
        bytes
            .and_then(|bytes| decode(&bytes))
            .unwrap_or_else(|error| (LinkId::default(), Err(error)))
    }
}

impl<T> Clone for RowStore<T> {
    fn clone(&self) -> Self {
        Self { store: self.store.clone(), places: self.places.clone(), found: PhantomData }
    }
}

impl Store {
    /// Gives the place at which the bytes start.
    fn add(&mut self, bytes: &[u8]) -> u64 {
        let start = self.in_file + self.held.len() as u64;
        self.held.extend(bytes);
        if self.held.len() >= HELD_BYTES && !self.has_no_room {
            self.has_no_room = self.write_held().is_err();
        }
        start
    }

    fn write_held(&mut self) -> io::Result<()> {
        let file = match &mut self.file {
            Some(file) => file,
            none => none.insert(tempfile::tempfile()?),
        };
        file.write_all(&self.held)?;
        self.in_file += self.held.len() as u64;
        self.held.clear();
        Ok(())
    }

    fn read(&mut self, Place { start, length, .. }: Place) -> io::Result<Vec<u8>> {
        let Some(file) = self.file.as_mut().filter(|_| start < self.in_file) else {
            let offset = (start - self.in_file) as usize;
            return Ok(self.held[offset..][..length as usize].to_vec());
        };
        let mut bytes = vec![0; length as usize];
        file.seek(SeekFrom::Start(start))?;
        file.read_exact(&mut bytes)?;
        Ok(bytes)
    }
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::error::input_error;

    const LINKS: usize = 3000;

    /// Some megabytes in all, and every seventh link has failed.
    fn done(number: usize) -> Done<String> {
        let found = (!number.is_multiple_of(7)).then(|| number.to_string().repeat(number % 500));
        let link = LinkId { name: number.to_string(), ..LinkId::default() };
        (link, found.ok_or_else(|| input_error!(Empty, "link {number} has no rows")))
    }

    fn filled(filling: RowWriter) -> RowStore<String> {
        // The tasks end in the reverse of their order, and each has three links.
        for task in (0..LINKS / 3).rev() {
            for number in 3 * task..3 * task + 3 {
                filling.add(task, done(number));
            }
        }
        filling.finish()
    }

    fn assert_holds(rows: &RowStore<String>, numbers: impl Iterator<Item = usize>) {
        let named = |(link, found): Done<String>| (link.name, found);
        assert!(rows.iter().map(named).eq(numbers.map(done).map(named)));
    }

    #[test]
    fn links_come_back_whole_and_in_order_while_few_stay_in_memory() {
        let mut rows = filled(RowWriter::default());
        assert_holds(&rows, 0..LINKS);
        let held = locked(&rows.store).held.len();
        let in_file = locked(&rows.store).in_file as usize;
        assert!(held < HELD_BYTES && in_file > 3 * HELD_BYTES, "{held} and {in_file}");
        rows.sort_by_key(|(_, found)| found.is_ok());
        assert_holds(&rows, (0..LINKS).step_by(7).chain((0..LINKS).filter(|it| it % 7 > 0)));
    }

    #[test]
    fn a_file_that_takes_nothing_loses_no_link() {
        let empty = tempfile::NamedTempFile::new().unwrap();
        let filling = RowWriter::default();
        locked(&filling.0).store.file = Some(File::open(empty.path()).unwrap());
        let rows = filled(filling);
        assert!(locked(&rows.store).has_no_room);
        assert_holds(&rows, 0..LINKS);
    }
}
