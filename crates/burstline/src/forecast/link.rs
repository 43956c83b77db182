//! What holds for a link as a whole, whichever of its directions decides.

use super::offers::{Installed, Offers};
use super::{Forecast, ForecastOptions};

impl Forecast {
    /// Makes the deciding direction's forecast hold for the link. It runs out when either direction
    /// does, what is ordered must carry both, and it is billed by the busier.
    pub(crate) fn cover_directions(&mut self, options: &ForecastOptions) {
        let earlier = |a: Option<f64>, b: Option<f64>| a.into_iter().chain(b).reduce(f64::min);
        let higher = |a: Option<f64>, b: Option<f64>| a.into_iter().chain(b).reduce(f64::max);
        for own in &self.directions {
            self.runs_out.likely = earlier(self.runs_out.likely, own.runs_out.likely);
            self.runs_out.latest = earlier(self.runs_out.latest, own.runs_out.latest);
            self.recommended = self.recommended.max(own.recommended);
            self.percentile_95 = higher(self.percentile_95, own.percentile_95);
            self.percentile_95_quarter_ago =
                higher(self.percentile_95_quarter_ago, own.percentile_95_quarter_ago);
            for month in &mut self.months {
                if let Some(other) = own.months.iter().find(|it| it.start == month.start) {
                    month.percentile_95 = higher(month.percentile_95, other.percentile_95);
                    month.low = higher(month.low, other.low);
                    month.high = higher(month.high, other.high);
                }
            }
        }
        self.choose_order(options);
    }

    /// Finds what to order for the recommended capacity, and its cost.
    pub(super) fn choose_order(&mut self, options: &ForecastOptions) {
        let offers = Offers { rates: &options.size.link_rates, prices: &options.size.prices };
        self.link_rate = options.size.offer_for(self.recommended).map(|offer| offer.rate);
        if let Some(capacity) = self.capacity.filter(|_| self.runs_out.earliest.is_some()) {
            let today = Installed { capacity, members: &options.members, spare: options.spare };
            self.order = offers.best(today, self.recommended);
            self.link_rate = self.order.filter(|_| !offers.rates.is_empty()).map(|it| it.capacity);
        }
        self.cost = if self.is_due() {
            self.order.and_then(|order| order.price)
        } else {
            (self.has_prices() && self.capacity.is_some()).then_some(0.0)
        };
    }
}
