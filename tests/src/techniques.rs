//! The scripts in the tables of the manual's page on techniques.

use std::error::Error;

use tirando_guitar::{Instrument, Player, Script};

use crate::RATE;

const PAGE: &str = include_str!("../../docs/techniques.md");

/// Each is played for this long. Its picture shows all but the end, where the strings are damped.
pub const SECONDS: f64 = 2.8;

/// The name of each technique's picture, and a player of its script on `classical`.
pub fn players() -> Result<Vec<(&'static str, Player)>, Box<dyn Error>> {
    let mut players = Vec::new();
    for row in PAGE.lines() {
        let Some((_, picture)) = row.split_once("(images/techniques/") else { continue };
        let script = row.split('|').nth(2).ok_or("a row without a script")?;
        let script = script.replace('`', "").replace("<br>", "\n") + "\n2.4 /string*/damp";
        let player = Player::from_script(Script::parse(&script)?, &Instrument::classical(), RATE)?;
        players.push((picture.split('.').next().unwrap_or(picture), player));
    }
    Ok(players)
}
