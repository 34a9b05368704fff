//! Calibration from end to end, the sound files that it reads, and the instruments made with it.

mod builtin;
mod files;
mod home;
mod music;
mod pipeline;
mod recorded;
mod sound;
mod unfinished;
