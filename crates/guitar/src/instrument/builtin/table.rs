//! An instrument as constant data, in the compact form that the generated tables have.

#[cfg(target_os = "none")]
use crate::bare::*;
use crate::{
    Body, Bridge, BridgeMode, Decay, Echo, Instrument, KNOCK_BANDS, Mode, NoiseBand, Note, Pickups,
    PluckModel, RecordedRoom, StringModel,
};

/// One echo is equally strong at every frequency, so in mono every partial loses the same:
/// `10 log10(1 + gain²)`, or 0.46 dB. Left and right then have a correlation of about
/// `(1 - gain²) / (1 + gain²)`, or 0.8. The delay is one of those that leave the notes of the three
/// acoustic instruments most evenly on both sides.
const SIDE_ECHO: Echo = Echo::new(0.0111, 1.0 / 3.0);

pub(super) struct Table {
    pub name: &'static str,
    pub credit: &'static str,
    pub stereo_width: f32,
    pub pluck: PluckModel,
    pub pickups: Option<Pickups>,
    pub bridge: &'static [BridgeMode],
    pub idle_share: f32,
    pub resonators: [Mode; 2],
    pub modes: &'static [Mode],
    pub noise: &'static [NoiseBand],
    pub room_gain_db: f32,
    pub room_noise: &'static [NoiseBand],
    pub strings: &'static [StringRow],
}

pub(super) struct StringRow {
    pub open_pitch: f32,
    pub wound: bool,
    pub tension_cents: f32,
    pub out_mix: f32,
    pub notes: &'static [NoteRow],
}

/// The fields of a [`Note`]: `[pitch, pluck_point, in_mix, inharmonicity, detune_cents, tuning_cents]`,
/// `partials_db`, `[horizontal, vertical]`, `knock_db` and `resonators_db`.
pub(super) type NoteRow = ([f32; 6], &'static [f32], [DecayRow; 2], [f32; KNOCK_BANDS], [f32; 2]);

/// The fields of a [`Decay`]: `[seconds, linear_loss, square_loss]`.
pub(super) type DecayRow = [f32; 3];

impl Table {
    pub fn instrument(&self) -> Instrument {
        let string = |row: &StringRow| StringModel {
            open_pitch: row.open_pitch,
            wound: row.wound,
            tension_cents: row.tension_cents,
            out_mix: row.out_mix,
            notes: row.notes.iter().map(note).collect(),
            ..StringModel::default()
        };
        Instrument {
            name: self.name.into(),
            credit: self.credit.into(),
            strings: self.strings.iter().map(string).collect(),
            body: Body {
                resonators: self.resonators,
                modes: self.modes.into(),
                noise: self.noise.into(),
                side: if self.pickups.is_none() { vec![SIDE_ECHO] } else { Vec::new() },
                room: RecordedRoom { gain_db: self.room_gain_db, noise: self.room_noise.into() },
            },
            pluck: self.pluck,
            stereo_width: self.stereo_width,
            bridge: Some(Bridge { idle_share: self.idle_share, ..Bridge::new(self.bridge.into()) }),
            pickups: self.pickups,
            ..Instrument::default()
        }
    }
}

fn note(&(numbers, partials_db, planes, knock_db, resonators_db): &NoteRow) -> Note {
    let [pitch, pluck_point, in_mix, inharmonicity, detune_cents, tuning_cents] = numbers;
    let [horizontal, vertical] = planes.map(|[seconds, linear_loss, square_loss]| Decay {
        seconds,
        linear_loss,
        square_loss,
        partial_seconds: Vec::new(),
    });
    Note {
        pitch,
        partials_db: partials_db.into(),
        pluck_point,
        in_mix,
        inharmonicity,
        detune_cents,
        tuning_cents,
        horizontal,
        vertical,
        knock_db,
        resonators_db,
        excitation: Vec::new(),
    }
}
