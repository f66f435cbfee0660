//! The README and each page of `docs`, held against the product.

mod catalogue;
mod diagram;
mod examples;
mod links;
mod page;

pub use examples::follow;
