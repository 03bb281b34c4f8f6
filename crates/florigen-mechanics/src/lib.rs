//! Branching, inextensible elastic rods at rest under their loads, after Jirasek, Prusinkiewicz and Moulia (2000).
//!
//! Each rod bends and twists evenly along its length. Frames pass outwards, and forces and moments
//! inwards, as in the paper. Its relaxation is replaced by Newton's method on the energy, whose
//! linear system the same two sweeps solve exactly, in time linear in the rods.
//!
//! `florigen-growth` is the way to use it; nothing here is a public interface.

#![warn(missing_docs)]

mod balance;
mod contact;
mod islands;
mod newton;
mod solid;
mod solve;
mod structure;
mod sweep;

#[doc(hidden)]
pub use {
    balance::Pose,
    islands::{Equilibrium, solve},
    solid::Solid,
    solve::relax,
    structure::{Ball, Load, Rod, Structure, remember},
};
