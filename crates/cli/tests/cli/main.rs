//! The command, run as a user runs it and judged by the files that it writes.

mod band;
mod bank;
mod cabinet;
mod calibrate;
mod exports;
mod faults;
mod files;
mod flags;
mod keys;
mod manual;
mod names;
mod outputs;
mod pieces;
mod play;
mod sine_bank;
mod support;
