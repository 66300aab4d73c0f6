//! The texts that Gradus writes: implicit constructors, Lombok's members, plain Java, and exported signatures.

pub mod annotator;
pub mod constructors;
pub mod erase;
pub mod lombok;
pub mod signatures;
