//! Writes a [`Scene`](florigen_turtle::Scene) in formats that other tools open.

mod obj;

pub use obj::Obj;
