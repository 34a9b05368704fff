//! The control protocol, scripts and the player, through the public API.

mod effects;
mod faders;
mod loading;
mod parsing;
mod player;
mod random;
mod reference;
mod renderer;
mod scripts;
mod seeking;
mod support;
mod tree;
