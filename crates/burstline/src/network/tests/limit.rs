//! A link that counts as full before it is.

use super::{request, run};
use crate::testing::assert_near;
use crate::{
    Cause, Detail, Failures, LinkVerdict, Network, ReportOptions, Result, Spelling, Summarize,
};

/// A link of 100 whose load goes between 70 and 84, for so many slots.
fn sized(limit: f64, slots: usize) -> Result<Network> {
    let mut request = request(Failures::None, 0.01);
    request.options.limit = limit;
    request.figures.link_rates = vec!["100".into(), "400".into()];
    let rows: String = (0..slots).map(|slot| format!("{slot},{}\n", [70, 84][slot % 2])).collect();
    run("source,target,capacity\nA,B,100\n", &[&format!("time,A>B\n{rows}")], &request)
}

#[test]
fn a_limit_raises_what_to_buy_and_leaves_what_was_measured() {
    let whole = sized(1.0, 400).unwrap().links.remove(0);
    let limited = sized(0.8, 400).unwrap().links.remove(0);
    assert_eq!((limited.replay, &limited.worst), (84.0, &whole.worst));
    assert_eq!(limited.sum_of_peaks, 84.0);
    assert_near(0.8 * limited.recommended.unwrap(), whole.recommended.unwrap(), 1e-9);
    assert_eq!([limited.link_rate, limited.sum_of_peaks_link_rate], [Some(400.0); 2]);
}

#[test]
fn a_link_is_too_small_once_its_need_passes_the_limit() {
    let verdict = |limit, slots| sized(limit, slots).unwrap().links[0].verdict.unwrap();
    assert_eq!(verdict(0.83, 400), LinkVerdict::TooSmall);
    assert_eq!(verdict(0.84, 400), LinkVerdict::NoMargin);
    // So few slots give no margin.
    assert_eq!(verdict(0.83, 4), LinkVerdict::TooSmall);
    assert_eq!(verdict(0.84, 4), LinkVerdict::Enough);
}

#[test]
fn the_summary_and_the_map_show_a_limit_below_the_whole_link() {
    for (limit, is_shown) in [(1.0, false), (0.8, true)] {
        let found = sized(limit, 400).unwrap();
        let text = found.summary(Spelling::Rust).text(Detail::Brief);
        let page = found.report(&ReportOptions::default());
        assert_eq!(text.contains("of a link counts as full"), is_shown);
        assert_eq!(page.html().contains("80\u{a0}% of a link counts as full"), is_shown);
        assert_eq!(page.html().contains("up to 64 %"), is_shown);
        // The legend has one arrow of each colour.
        assert_eq!(page.html().matches(r#"class="over""#).count() > 1, is_shown);
    }
}

#[test]
fn a_limit_must_be_a_share_of_the_link() {
    for limit in [0.0, -0.5, 80.0, f64::NAN] {
        assert!(matches!(sized(limit, 4).unwrap_err().cause(), Cause::OutOfRange { .. }));
    }
}
