//! One folder for each command. It holds the question and its result, the request that runs it from
//! its inputs to its outputs, and the document that puts the result into words.

mod backtest;
mod bin;
mod compare;
mod directions;
mod fit;
mod forecast;
mod generate;
mod inspect;
mod microbursts;
mod network;
mod overflow;
mod plan;
mod request;
mod size;
mod worker;

pub use self::backtest::*;
pub use self::bin::*;
pub use self::fit::*;
pub use self::forecast::*;
pub use self::generate::*;
pub use self::inspect::*;
pub use self::microbursts::*;
pub use self::network::*;
pub use self::overflow::*;
pub use self::plan::*;
pub use self::request::*;
pub use self::size::*;
pub use self::worker::work;

/// An empty request for the command of this name, such as `size`.
pub fn request(command: &str) -> Option<Box<dyn Request>> {
    Some(match command {
        "backtest" => Box::<BacktestRequest>::default(),
        "bin" => Box::<BinRequest>::default(),
        "fit" => Box::<FitRequest>::default(),
        "forecast" => Box::<ForecastRequest>::default(),
        "generate" => Box::<GenerateRequest>::default(),
        "inspect" => Box::<InspectRequest>::default(),
        "microbursts" => Box::<MicroburstsRequest>::default(),
        "network" => Box::<NetworkRequest>::default(),
        "overflow" => Box::<OverflowRequest>::default(),
        "plan" => Box::<PlanRequest>::default(),
        "size" => Box::<SizeRequest>::default(),
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::error::Setting;

    #[test]
    fn a_figure_that_a_command_has_no_use_for_is_refused() {
        for (command, option) in [
            ("fit", Setting::Buffer),
            ("inspect", Setting::Buffer),
            ("microbursts", Setting::LinkRates),
            ("network", Setting::Capacity),
            ("overflow", Setting::LinkRates),
        ] {
            let error = request(command).unwrap().set(&Argument::text(option, "1")).unwrap_err();
            assert!(error.to_string().contains("takes no"), "{command}: {error}");
        }
    }
}
