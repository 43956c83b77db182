//! The Fourier transform of real series of one length.

use std::sync::{Arc, LazyLock, Mutex, PoisonError};

use realfft::num_complex::Complex;
use realfft::{RealFftPlanner, RealToComplex};

/// A plan takes longer to make than to use, so those for powers of two up to this are kept.
const LONGEST_KEPT: usize = 1 << 16;

pub(super) struct Periodogram {
    plan: Arc<dyn RealToComplex<f64>>,
    input: Vec<f64>,
    output: Vec<Complex<f64>>,
    scratch: Vec<Complex<f64>>,
}

impl Periodogram {
    pub(super) fn new(length: usize) -> Self {
        static KEPT: LazyLock<Mutex<RealFftPlanner<f64>>> = LazyLock::new(Mutex::default);
        let plan = if length.is_power_of_two() && length <= LONGEST_KEPT {
            KEPT.lock().unwrap_or_else(PoisonError::into_inner).plan_fft_forward(length)
        } else {
            RealFftPlanner::new().plan_fft_forward(length)
        };
        Self {
            input: Vec::new(),
            output: plan.make_output_vec(),
            scratch: plan.make_scratch_vec(),
            plan,
        }
    }

    pub(super) fn length(&self) -> usize {
        self.plan.len()
    }

    /// The coefficients from frequency zero up, of `values` padded with zeros to the length.
    pub(super) fn of(&mut self, values: impl Iterator<Item = f64>) -> &[Complex<f64>] {
        self.input.clear();
        self.input.extend(values);
        self.input.resize(self.plan.len(), 0.0);
        self.plan
            .process_with_scratch(&mut self.input, &mut self.output, &mut self.scratch)
            .expect("the buffers have the plan's own lengths");
        &self.output
    }
}
