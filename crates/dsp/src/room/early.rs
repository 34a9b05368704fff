//! The first reflections, from the mirror images of a player in a box-shaped room.

#[cfg(target_os = "none")]
use crate::bare::*;
use crate::{Filter, OnePole, RingBuffer, Sample};

const SOUND_METRES_PER_SECOND: f64 = 343.0;

/// Width, length and height of a small recital room, and places in it, in metres. Nothing is on a
/// centre line, where reflections would arrive together and colour the sound.
const ROOM: [f64; 3] = [7.3, 10.1, 4.3];
const PLAYERS: [[f64; 3]; 2] = [[2.9, 2.3, 0.9], [3.9, 2.6, 0.9]];
const MICROPHONES: [[f64; 3]; 2] = [[3.1, 5.4, 1.7], [3.65, 5.4, 1.7]];

/// The share of the pressure that a wall, wood or plaster with some scattering, sends on.
const WALL_GAIN: f64 = 0.8;

/// Reflections from the floor sooner than this are heard as a comb filter, not as a room.
const MIN_DELAY_SECONDS: f64 = 0.006;

/// Walls scatter the highest frequencies rather than mirror them.
const CUTOFF_HZ: f64 = 5000.0;

/// First- and second-order reflections, with unit energy for a sound in the middle.
#[derive(Clone, Debug)]
pub(super) struct Early<T> {
    walls: [OnePole<T>; 2],
    lines: [RingBuffer<T>; 2],
    /// For each microphone: which player, how many samples late, and how loud.
    taps: [Vec<(usize, usize, T)>; 2],
}

fn distance(from: [f64; 3], to: [f64; 3]) -> f64 {
    from.iter().zip(to).map(|(a, b)| (a - b).powi(2)).sum::<f64>().sqrt()
}

/// Each reflection's player, its seconds after the direct sound, and its gain. The players take
/// turns, so that a sound in the middle has each reflection once.
fn reflections(side: usize) -> Vec<(usize, f64, f64)> {
    let cells = (0..125).map(|n: i32| [n / 25 - 2, n / 5 % 5 - 2, n % 5 - 2]);
    let order = |cell: &[i32; 3]| cell.iter().map(|step| step.abs()).sum::<i32>();
    let reflection = |(count, cell): (usize, [i32; 3])| {
        let player = (count + side) % 2;
        let image = core::array::from_fn(|axis| {
            let place = PLAYERS[player][axis];
            let within = if cell[axis] % 2 == 0 { place } else { ROOM[axis] - place };
            f64::from(cell[axis]) * ROOM[axis] + within
        });
        let path = distance(image, MICROPHONES[side]);
        let extra = path - distance(PLAYERS[player], MICROPHONES[side]);
        // With all signs alike they would add up in the bass, and boom.
        let sign = if count.count_ones().is_multiple_of(2) { 1.0 } else { -1.0 };
        (player, extra / SOUND_METRES_PER_SECOND, sign * WALL_GAIN.powi(order(&cell)) / path)
    };
    let all = cells.filter(|cell| (1..=2).contains(&order(cell))).enumerate().map(reflection);
    all.filter(|&(_, seconds, _)| seconds >= MIN_DELAY_SECONDS).collect()
}

impl<T: Sample> Early<T> {
    pub fn new(rate: f64) -> Self {
        let taps = [0, 1].map(|side| {
            let all = reflections(side);
            let norm = all.iter().map(|(.., gain)| gain * gain).sum::<f64>().sqrt();
            let tap = |(player, seconds, gain): (usize, f64, f64)| {
                (player, (seconds * rate).round() as usize, T::of(gain / norm))
            };
            all.into_iter().map(tap).collect::<Vec<_>>()
        });
        let longest = taps.iter().flatten().map(|&(_, age, _)| age).max().unwrap_or(0);
        let lines = [(); 2].map(|()| RingBuffer::new(longest));
        Self { walls: [OnePole::lowpass(CUTOFF_HZ / rate); 2], lines, taps }
    }

    #[inline]
    pub fn tick(&mut self, input: [T; 2]) -> [T; 2] {
        for ((line, wall), sample) in self.lines.iter_mut().zip(&mut self.walls).zip(input) {
            line.push(wall.tick(sample));
        }
        self.taps.each_ref().map(|taps| {
            let arrivals =
                taps.iter().map(|&(player, age, gain)| gain * self.lines[player].tap(age));
            arrivals.fold(T::zero(), |sum, arrival| sum + arrival)
        })
    }

    pub fn reset(&mut self) {
        self.walls.reset();
        self.lines.iter_mut().for_each(RingBuffer::reset);
    }
}
