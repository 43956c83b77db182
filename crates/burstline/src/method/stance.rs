//! Where the search for a size puts its next ladder, and what it has ruled out.

/// The fall in ln p that is wanted from a ladder's middle to each of its ends.
pub(super) const HALF_FALL: f64 = 0.6;
/// A ladder this narrow, as a share of the value, stands on a step of the curve.
const NARROWEST: f64 = 1e-4;
/// A flat stretch is searched no more finely than this.
const NARROWEST_FLAT: f64 = 1e-2;

/// Where the next ladder stands. All but the floor are places.
pub(super) struct Stance {
    /// The least value that the answer can have.
    pub floor: f64,
    pub middle: f64,
    pub half_width: f64,
    /// Where the answer is known to lie, and where it does if the estimates are right.
    sure: Bounds,
    likely: Bounds,
}

#[derive(Clone, Copy)]
struct Bounds {
    low: f64,
    high: f64,
}

impl Bounds {
    fn width(self) -> f64 {
        (self.high - self.low).abs()
    }

    /// `miss` is how far ln p at a place lies above the target's.
    fn rule_out_side(&mut self, place: f64, miss: f64) {
        if miss > 0.0 {
            self.low = place;
        } else {
            self.high = place;
        }
    }
}

impl Stance {
    pub(super) fn new(floor: f64, middle: f64, half_width: f64) -> Self {
        let anywhere = Bounds { low: f64::NEG_INFINITY, high: f64::INFINITY };
        Self { floor, middle, half_width, sure: anywhere, likely: anywhere }
    }

    /// `miss` is how far ln p at the middle lies above the target's. It `is_sure` beyond its noise.
    pub(super) fn rule_out_side(&mut self, miss: f64, is_sure: bool) {
        self.likely.rule_out_side(self.middle, miss);
        if is_sure {
            self.sure.rule_out_side(self.middle, miss);
        }
    }

    /// Forgets what only the noise of rough runs may have ruled out.
    pub(super) fn keep_only_sure_bounds(&mut self) {
        self.likely = self.sure;
    }

    /// Whether the bounds have closed in on a flat stretch, where only noise can have set them.
    pub(super) fn is_cornered(&self, fall: f64) -> bool {
        fall == 0.0 && self.likely.width() < NARROWEST_FLAT
    }

    pub(super) fn value_at(&self, place: f64) -> f64 {
        self.floor + place.exp()
    }

    /// Whether a ladder over which ln p falls so far is fine enough to read the answer from.
    pub(super) fn resolves(&self, fall: f64) -> bool {
        let is_narrow =
            self.half_width * self.middle.exp() < NARROWEST * self.value_at(self.middle);
        fall <= 4.0 * HALF_FALL || (is_narrow && self.half_width < 1e-2 * NARROWEST.sqrt())
    }

    /// Takes Newton's step, of limited reach since the slope is noisy. Between two bounds, it halves
    /// them instead if the step would leave them or fall far short.
    pub(super) fn move_toward_target(&mut self, miss: f64, fall: f64) {
        let Bounds { low, high } = self.likely;
        let newton = 2.0 * self.half_width * miss / fall.max(1e-9);
        let reach = 12.0 * self.half_width;
        let is_near = newton.abs() <= reach;
        // Where the whole ladder lies on one side, so does all that it spans.
        let length = if is_near { newton.abs().max(self.half_width) } else { reach };
        self.middle += if miss > 0.0 { length } else { -length };
        let is_inside = low < self.middle && self.middle < high;
        if !(is_inside && is_near) && (high - low).is_finite() {
            self.middle = low.midpoint(high);
            self.half_width = self.half_width.max((high - low) / 4.0);
        }
    }

    /// Widens or narrows the ladder toward the fall that is wanted.
    pub(super) fn fit_width(&mut self, fall: f64) {
        // The fall is NaN where no rung saw a failure.
        let wanted = if fall.is_nan() { 3.0 } else { 2.0 * HALF_FALL / fall.max(1e-9) };
        let half_width = self.half_width * wanted.clamp(0.2, 3.0);
        self.half_width = half_width.min(1.0).min(self.likely.width());
    }
}
