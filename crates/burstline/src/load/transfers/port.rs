//! A tail-drop queue, and what is measured at it. Times are in seconds, and amounts in bytes.

/// The delay is sampled at so many even times, as a call's packets would sample it.
const SAMPLES: f64 = 20_000.0;
/// A sender may run ahead of the others by what fills this share of the buffer, and by at most so
/// many seconds. That saves most events on a fast link, and only changes the order within a burst.
const SHARE_AHEAD: f64 = 0.02;
const LONGEST_LEAD: f64 = 250e-6;

pub(super) struct Port {
    /// The seconds that a byte takes, and that a full buffer takes.
    each_byte: f64,
    longest_wait: f64,
    /// The time for which the wait is above this is counted.
    watched_wait: f64,
    /// When all that it holds has been sent.
    free_at: f64,
    lead: f64,
    next_sample: f64,
    between_samples: f64,
    end: f64,
    pub offered: f64,
    pub dropped: f64,
    pub time_over: f64,
    /// The waits that were sampled.
    pub waits: Vec<f32>,
}

impl Port {
    /// A port that is watched for so many seconds. With no end to its capacity, nothing waits.
    pub fn new(capacity: f64, buffer: f64, watched_backlog: f64, duration: f64) -> Self {
        let each_byte = capacity.recip();
        Self {
            each_byte,
            longest_wait: buffer * each_byte,
            watched_wait: watched_backlog * each_byte,
            free_at: f64::NEG_INFINITY,
            lead: 0.0,
            next_sample: 0.0,
            between_samples: duration / SAMPLES,
            end: duration,
            offered: 0.0,
            dropped: 0.0,
            time_over: 0.0,
            waits: Vec::new(),
        }
    }

    /// The same for senders whose own links carry so many bytes a second.
    pub fn with_senders_at(self, speed: f64) -> Self {
        let buffer = self.longest_wait / self.each_byte;
        Self { lead: (SHARE_AHEAD * buffer / speed).min(LONGEST_LEAD), ..self }
    }

    /// Whether a sender whose turn came `now` may go on to what it does at a later time. The port
    /// must be busy until then, or it would idle where others could have used it.
    #[inline(always)]
    pub fn lets_run_to(&self, later: f64, now: f64) -> bool {
        later < self.free_at && later < now + self.lead
    }

    #[inline(always)]
    pub fn wait(&self, now: f64) -> f64 {
        if self.free_at > now { self.free_at - now } else { 0.0 }
    }

    /// Takes a packet, and gives the time at which its turn comes, unless it is dropped. A link
    /// that never makes it queue would take as long to send it.
    #[inline(always)]
    pub fn send(&mut self, now: f64, bytes: f64) -> Option<f64> {
        if self.next_sample < now {
            self.sample_until(now);
        }
        let wait = self.wait(now);
        let sending = bytes * self.each_byte;
        self.offered += bytes;
        // An idle port takes any packet, however small its buffer.
        if wait + sending > self.longest_wait && wait > 0.0 {
            self.dropped += bytes;
            return None;
        }
        // A backlog stays above the mark for as long as its excess takes to send.
        let excess = wait + sending - self.watched_wait;
        if excess > 0.0 && now < self.end {
            self.time_over += excess.min(sending);
        }
        self.free_at = now + wait + sending;
        Some(now + wait)
    }

    #[cold]
    pub fn sample_until(&mut self, now: f64) {
        while self.next_sample < now.min(self.end) {
            self.waits.push(self.wait(self.next_sample) as f32);
            self.next_sample += self.between_samples;
        }
        if self.next_sample >= self.end {
            self.next_sample = f64::INFINITY;
        }
    }
}
