//! Synthetic traffic from a model.

mod document;
