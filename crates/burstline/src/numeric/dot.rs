//! The dot product.

/// The sum of products, as far as the shorter goes, in four running sums so that it vectorises.
#[inline]
pub(crate) fn dot(one: &[f64], other: &[f64]) -> f64 {
    let length = one.len().min(other.len());
    let (one, rest) = one[..length].as_chunks::<4>();
    let (other, other_rest) = other[..length].as_chunks::<4>();
    let mut sums = [0.0; 4];
    for (a, b) in one.iter().zip(other) {
        for lane in 0..4 {
            sums[lane] += a[lane] * b[lane];
        }
    }
    let of_rest: f64 = rest.iter().zip(other_rest).map(|(a, b)| a * b).sum();
    of_rest + sums[0] + sums[1] + sums[2] + sums[3]
}
