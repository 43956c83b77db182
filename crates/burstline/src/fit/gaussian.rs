//! The `moments` fit of Gaussian traffic: the trace's mean, variance and correlation.
//!
//! FGN takes the wavelet estimate of H. FARIMA takes d and up to two `ar` and two `ma` terms from
//! the spectrum. Under long memory, a sample's own mean hides part of the variance: 14 % at H = 0.9
//! and 16,384 slots. The fit puts that back, so its variance is above the trace's.

use super::form::{HURSTS, Scales};
use super::queue::judge;
use super::{Family, FitOptions, Fitted, spectrum};
use crate::error::{Result, Setting, input_error, refuse};
use crate::model::{Component, Constant, Farima, Fgn, Model};
use crate::statistics::hurst::wavelet;
use crate::statistics::moments;
use crate::trace::Trace;
use crate::units::Unit;
use crate::warning::FitWarning;

pub(super) fn fit(trace: &Trace, options: &FitOptions) -> Result<Fitted> {
    if options.capacity.is_some() {
        refuse!(
            BadOption,
            "the moments of Gaussian traffic leave nothing to match; leave out {}",
            Setting::Capacity
        );
    }
    let amounts = trace.whole_slots();
    let slot = trace.slot();
    let unit = trace.unit().clone();
    let (measured, noise) = correlation(amounts, options.family)?;
    let mean = moments::mean(amounts).unwrap_or(0.0);
    let variance = moments::variance(amounts).unwrap_or(0.0);
    let standard = |variance| Model::new(1.0, Unit::default(), vec![noise(variance)]);
    let gain = shown_share(&standard(1.0)?, amounts.len() as f64).recip();
    let components = vec![noise(gain * variance), Constant::new(mean / slot).into()];
    let model = Model::new(slot, unit.clone(), components)?;

    let scales = Scales { slot, unit, mean, deviation: variance.sqrt() };
    let (fit, more) = judge(&standard(gain)?, amounts, &scales, &options.effort);
    let mut warnings = [trace.warnings(), &more].concat();
    if !HURSTS.contains(&measured) {
        warnings.push(FitWarning::HurstBeyondGaussian { measured }.into());
    }
    let source = trace.origin().clone();
    let horizon = amounts.len() as f64 * slot;
    Ok(Fitted { source, model, horizon, fit, moments: None, warnings })
}

/// The measured H, and the noise of any variance that has the series' correlation.
fn correlation(amounts: &[f64], family: Family) -> Result<(f64, impl Fn(f64) -> Component)> {
    let short = |fewest: usize| {
        input_error!(
            TooShort { needed: fewest },
            "the moments fit needs {fewest} slots in a row that vary; measure for longer, use a \
             finer {}, or leave out {}",
            Setting::Slot,
            Setting::Method
        )
    };
    // The wavelet estimate follows the long time scales, where Whittle's for FGN follows the short.
    let (measured, farima) = match family {
        Family::Farima => {
            let farima = spectrum::farima(amounts).ok_or_else(|| short(spectrum::FEWEST_SLOTS))?;
            (farima.d + 0.5, Some(farima))
        }
        _ => {
            let hurst = wavelet::hurst(amounts).ok_or_else(|| short(wavelet::FEWEST_SLOTS))?;
            (hurst.estimate, None)
        }
    };
    let hurst = measured.clamp(*HURSTS.start(), *HURSTS.end());
    Ok((measured, move |variance| match farima.clone() {
        Some(farima) => Farima { d: hurst - 0.5, variance, ..farima }.into(),
        None => Fgn { hurst, variance }.into(),
    }))
}

/// The mean sample variance of so many slots of noise of variance 1. Under long memory the
/// sample's own mean takes a large share with it.
fn shown_share(noise: &Model, slots: f64) -> f64 {
    (slots - noise.variance(slots) / slots) / (slots - 1.0)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fit::FitMethod;
    use crate::testing::assert_near;

    fn sample(noise: impl Into<Component>, slots: usize, seed: u64) -> Trace {
        let model =
            Model::new(0.1, Unit::bytes(), vec![noise.into(), Constant::new(1000.0).into()]);
        model.unwrap().sample(slots, seed).unwrap()
    }

    fn fitted(trace: &Trace, family: Family, method: FitMethod) -> Result<Fitted> {
        crate::fit(trace, &FitOptions { family, method, ..FitOptions::default() })
    }

    #[test]
    fn fgn_comes_back_with_the_variance_that_its_samples_hide() {
        // At this H and length the sample variance is 14 % low on average.
        let fit = |seed| {
            let trace = sample(Fgn::new(0.9, 25.0).unwrap(), 16_384, seed);
            fitted(&trace, Family::Fgn, FitMethod::Moments).unwrap().model
        };
        let models: Vec<Model> = (0..12).map(fit).collect();
        let mean = |figure: fn(&Model) -> f64| models.iter().map(figure).sum::<f64>() / 12.0;
        assert_near(mean(|model| model.hurst().unwrap()), 0.9, 0.02);
        assert_near(mean(|model| model.variance(0.1)), 25.0, 0.08);
        assert_near(mean(Model::mean_rate), 1000.0, 0.02);
    }

    #[test]
    fn farima_comes_back_with_its_orders_even_across_gaps() {
        for (d, ar, ma) in [
            (0.3, vec![], vec![]),
            (0.2, vec![0.6], vec![]),
            (-0.2, vec![], vec![0.5]),
            (0.25, vec![0.9, -0.5], vec![]),
        ] {
            let truth = Farima::new(d, 4.0, ar, ma).unwrap();
            let mut amounts = sample(truth.clone(), 100_000, 1).whole_slots().to_vec();
            for amount in amounts.iter_mut().step_by(9000) {
                *amount = f64::NAN;
            }
            let found = spectrum::farima(&amounts).unwrap();
            let all = |f: &Farima| [&[f.d][..], &f.ar, &f.ma].concat();
            assert_eq!((found.ar.len(), found.ma.len()), (truth.ar.len(), truth.ma.len()));
            assert!(
                all(&found).iter().zip(all(&truth)).all(|(a, b)| (a - b).abs() < 0.04),
                "{found:?}"
            );
        }
    }

    #[test]
    fn either_method_gives_farima_the_capacities_of_its_trace() {
        let trace = sample(Farima::new(0.1, 400.0, vec![0.7], vec![]).unwrap(), 50_000, 1);
        for method in [FitMethod::Queue, FitMethod::Moments] {
            let found = fitted(&trace, Family::Farima, method).unwrap();
            assert!(matches!(found.model.components()[0], Component::Farima(_)));
            assert!(found.fit.median_error < 0.02 && found.warnings.is_empty(), "{found:?}");
            assert_near(found.model.variance(0.1), 400.0, 0.2);
        }
    }

    #[test]
    fn a_short_or_flat_trace_is_refused_and_a_random_walk_is_doubted() {
        let trace = |amounts: Vec<f64>| Trace::from_amounts(amounts, 1.0, Unit::default()).unwrap();
        for family in [Family::Fgn, Family::Farima] {
            for bad in [trace(vec![1.0, 2.0, 4.0]), trace(vec![0.1; 5000])] {
                assert!(fitted(&bad, family, FitMethod::Moments).is_err());
            }
        }
        let mut walk = sample(Fgn::new(0.5, 1.0).unwrap(), 5000, 1).whole_slots().to_vec();
        for slot in 1..walk.len() {
            walk[slot] += walk[slot - 1] - 100.0;
        }
        let found = fitted(&trace(walk), Family::Fgn, FitMethod::Moments).unwrap();
        assert!(
            found.warnings.iter().any(|warning| warning.message().contains("beyond the limit"))
        );
    }
}
