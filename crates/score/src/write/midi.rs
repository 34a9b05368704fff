//! A fingering as a Standard MIDI File, with a channel for each string.

use tirando_notation::internal::channel_name;

use super::layout::{self, Layout};
use super::{Staff, bar_at, grid};
use crate::messages::channel;
use crate::{Bar, Piece};

const TICKS_A_QUARTER: u16 = 960;

/// The kinds of meta event.
const TRACK_NAME: u8 = 0x03;
const INSTRUMENT_NAME: u8 = 0x04;
const CHANNEL_PREFIX: u8 = 0x20;
const PORT: u8 = 0x21;

type Events = Vec<(u64, Vec<u8>)>;

impl Piece {
    /// The fingering as a MIDI file of type 1, with a track for each guitar and a channel for each
    /// string. Two guitars take channels 1 to 6 and 11 to 16. Where a larger band has more strings
    /// than there are channels, some guitars' strings share theirs. None for a script.
    ///
    /// [`export_warnings`](Self::export_warnings) lists what the file does not hold.
    pub fn to_midi(&self) -> Option<Vec<u8>> {
        let fingering = self.fingering.as_ref()?;
        let bars = fingering.bars_or_default();
        let clock = Clock::new(&bars);
        let mut first = Events::from_iter(
            self.title.iter().map(|title| (0, meta(TRACK_NAME, title.as_bytes()))),
        );
        clock.add_marks(&mut first);
        let mut tracks = vec![first];
        let staves = self.staves(fingering);
        let layouts = layout::lay_out(&staves);
        tracks
            .extend(staves.iter().zip(layouts).map(|(staff, layout)| track(staff, layout, &clock)));
        let mut file = b"MThd\0\0\0\x06\0\x01".to_vec();
        file.extend([tracks.len() as u16, TICKS_A_QUARTER].into_iter().flat_map(u16::to_be_bytes));
        file.extend(tracks.into_iter().flat_map(chunk));
        Some(file)
    }
}

fn track(staff: &Staff, layout: Layout, clock: &Clock) -> Events {
    let mut events =
        vec![(0, meta(TRACK_NAME, staff.name.as_bytes())), (0, meta(PORT, &[layout.port]))];
    for own in layout.channels {
        events.push((0, meta(CHANNEL_PREFIX, &[own.number])));
        events.push((0, meta(INSTRUMENT_NAME, channel_name(own.string).as_bytes())));
        for (seconds, bytes) in channel::messages(&own.notes, own.number, &staff.patches) {
            let is_program = bytes[0] >> 4 == 0xc;
            events.push((clock.tick(seconds), bytes[..if is_program { 2 } else { 3 }].to_vec()));
        }
    }
    events
}

struct Clock<'a> {
    bars: &'a [Bar],
    /// Where each bar starts, in quarter notes.
    starts: Vec<f64>,
}

impl<'a> Clock<'a> {
    fn new(bars: &'a [Bar]) -> Self {
        let starts =
            bars.iter().scan(0.0, |at, bar| Some(std::mem::replace(at, *at + bar.quarters)));
        Self { bars, starts: starts.collect() }
    }

    fn tick_in(&self, bar: usize, quarters: f64) -> u64 {
        ((self.starts[bar] + quarters) * f64::from(TICKS_A_QUARTER)).round() as u64
    }

    fn tick(&self, seconds: f64) -> u64 {
        let bar = bar_at(self.bars, seconds);
        self.tick_in(bar, self.bars[bar].quarters_at(seconds))
    }

    /// Adds the changes of time signature and tempo.
    fn add_marks(&self, events: &mut Events) {
        let (mut time, mut tempo) = (None, 0);
        for (index, bar) in self.bars.iter().enumerate() {
            let (beats, unit) = grid::time_signature(bar);
            if time.replace((beats, unit)) != Some((beats, unit)) {
                let fields = [beats.min(255) as u8, unit.ilog2() as u8, 24, 8];
                events.push((self.tick_in(index, 0.0), meta(0x58, &fields)));
            }
            for steady in &bar.tempos {
                let microseconds =
                    ((steady.quarter_seconds * 1e6).round() as u32).clamp(1, 0xff_ffff);
                if std::mem::replace(&mut tempo, microseconds) != microseconds {
                    events.push((
                        self.tick_in(index, steady.quarters),
                        meta(0x51, &tempo.to_be_bytes()[1..]),
                    ));
                }
            }
        }
    }
}

fn meta(kind: u8, data: &[u8]) -> Vec<u8> {
    [0xff, kind]
        .into_iter()
        .chain(variable(data.len() as u64))
        .chain(data.iter().copied())
        .collect()
}

/// Seven bits to a byte, in at most four bytes.
fn variable(number: u64) -> impl Iterator<Item = u8> {
    let number = number.min(0x0fff_ffff);
    let shifts = [21, 14, 7, 0].into_iter().filter(move |&shift| shift == 0 || number >> shift > 0);
    shifts.map(move |shift| (number >> shift) as u8 & 127 | if shift > 0 { 128 } else { 0 })
}

fn chunk(mut events: Events) -> Vec<u8> {
    events.sort_by_key(|event| event.0);
    let (mut body, mut now) = (Vec::new(), 0);
    for (tick, bytes) in events {
        body.extend(variable(tick - std::mem::replace(&mut now, tick)).chain(bytes));
    }
    body.extend([0, 0xff, 0x2f, 0]);
    [b"MTrk", &(body.len() as u32).to_be_bytes()[..], &body].concat()
}
