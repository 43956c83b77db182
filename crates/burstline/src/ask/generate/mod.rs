//! Synthetic traffic from a model.

mod document;
mod request;

pub use self::request::GenerateRequest;
