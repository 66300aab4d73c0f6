//! The texts that Gradus writes: implicit constructors, plain Java, and exported signatures.

pub mod constructors;
pub mod erase;
pub mod signatures;
