//! Turns timed commands into frames of sound.

mod ending;
mod error;
mod interleave;
mod master;
mod player;
mod rack;
mod rate_bridge;
mod renderer;
mod room;
mod setup;

pub use error::{PlayerError, SetupError};
pub use master::Master;
pub use player::Player;
pub use rack::Rack;
pub use rate_bridge::RateBridge;
pub use renderer::Renderer;

pub(crate) use player::check_command;
