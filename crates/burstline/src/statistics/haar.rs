//! The Hurst parameter by Haar's wavelet.

const FEWEST_MEANS: usize = 16;

/// H from the steps between neighbouring means, at every scale from eight slots up. Unlike a smooth
/// wavelet they see a drift, which moves the next period too. With too few slots it is 1.
pub(crate) fn hurst(mut means: Vec<f64>) -> f64 {
    let mut octaves = Vec::new();
    while means.len() >= FEWEST_MEANS {
        let pairs = means.chunks_exact(2);
        let squares: f64 = pairs.clone().map(|pair| (pair[1] - pair[0]).powi(2)).sum();
        let count = pairs.len() as f64;
        octaves.push((octaves.len() as f64, (squares / count).log2(), count));
        means = pairs.map(|pair| (pair[0] + pair[1]) / 2.0).collect();
    }
    let octaves = octaves.get(2..).unwrap_or_default();
    let sum = |term: &dyn Fn(f64, f64) -> f64| {
        octaves.iter().map(|&(x, y, weight)| weight * term(x, y)).sum::<f64>()
    };
    let middle = sum(&|x, _| x) / sum(&|_, _| 1.0);
    let slope = sum(&|x, y| (x - middle) * y) / sum(&|x, _| (x - middle).powi(2));
    if octaves.len() > 1 && slope.is_finite() { (1.0 + slope / 2.0).clamp(0.5, 1.0) } else { 1.0 }
}
