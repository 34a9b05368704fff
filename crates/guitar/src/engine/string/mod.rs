//! One string: its two loops, kept at the pitch and the damping that the hands ask for.

mod bridge_end;
mod envelope;
mod excitation;
mod frets;
mod gestures;
mod motion;
mod noise;
mod pluck;
mod settings;
mod slide;
mod swap;
mod tension;
mod tuning;
mod variation;
mod voice;

use alloc::sync::Arc;

pub(super) use excitation::Strike;
pub(super) use pluck::{Attack, Pluck};
pub(super) use settings::Stop;
pub(super) use swap::swap;
use tirando_dsp::lanes::{Clock, DelayLine, MAX_PERIOD, Smoothed};

use super::loops::{LoopFilters, StringLoop};
use super::pickups::MIN_FADER;
use super::silence::SILENT_AMPLITUDE;
use super::tables::{self, StringTables};
use super::{Bypass, GuitarSettings, LoadedSounds};
use bridge_end::Pull;
use excitation::Excitation;
use motion::Motion;
use settings::Settings;
use slide::Slide;
use tension::PowerSchedule;

/// What a string's next control tick has to do. Each level includes those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Work {
    Nothing,
    /// Measure the string's power when that is due, since its pitch follows it.
    MeasurePower,
    /// Move settings towards their targets, and render the excitation.
    Move,
    /// Follow a new pitch.
    Retune,
    /// Follow a new pitch or damping, and design the loop filters again.
    Redesign,
}

/// The frames until which fingers act on the string.
#[derive(Clone, Copy, Debug, Default)]
struct Fingers {
    damping_until: Option<u64>,
    on_node_until: u64,
    /// A snapped string goes on striking the frets until this frame.
    snap_until: u64,
}

#[derive(Clone, Debug)]
pub(super) struct GuitarString {
    index: usize,
    pub model: Arc<StringTables>,
    /// The model that its note was plucked with. Only a swap makes the two differ.
    pub sounding_model: Arc<StringTables>,
    pub settings: Settings,
    /// A copy of what has been set on the whole guitar.
    pub guitar: GuitarSettings,
    pub motion: Motion,
    slide: Option<Slide>,
    /// A finger that moves along it without stopping it.
    shift: Option<Slide>,
    fingers: Fingers,
    /// Whether it has been played since it was last damped. If not, it only sounds in sympathy.
    pub is_played: bool,
    /// The last pluck's random deviation in level, in standard deviations.
    level_drift: f32,
    work: Work,
    power_schedule: PowerSchedule,
    /// The MIDI pitches that the loops' filters were designed for.
    designed_pitches: [f32; 2],
    pub excitation: Excitation,
    /// The horizontal and the vertical plane.
    pub loops: [StringLoop; 2],
    pub bridge_weights: [Smoothed; 2],
    pub knock_gain: Smoothed,
    pull: Pull,
    /// How far each plane can swing before it meets a fret, if it can at all.
    fret_clearances: Option<[f32; 2]>,
    /// The gain of each plane in the mix.
    pub gains: [Smoothed; 2],
    /// The part of those gains that must not change the timbre: the amplitude and its envelope.
    pub fader: Smoothed,
    pub pan: Smoothed,
    pub bypass: Bypass,
    /// On an electric guitar, the past of its sound, which the pickups read.
    pub pickup_line: Option<DelayLine>,
}

impl GuitarString {
    pub fn new(
        index: usize,
        model: &Arc<StringTables>,
        guitar: &GuitarSettings,
        longest_period: f32,
        clock: &Clock,
    ) -> Self {
        let period = tables::period(model.open_pitch, clock.rate());
        Self {
            index,
            model: Arc::clone(model),
            sounding_model: Arc::clone(model),
            settings: Settings::new(model.out_mix),
            guitar: *guitar,
            motion: Motion::new(),
            slide: None,
            shift: None,
            fingers: Fingers::default(),
            is_played: false,
            level_drift: 0.0,
            work: Work::Move,
            power_schedule: PowerSchedule::default(),
            designed_pitches: [0.0; 2],
            excitation: Excitation::NONE,
            loops: [0, 1].map(|plane| StringLoop::new(2 * index + plane, period, clock)),
            bridge_weights: Default::default(),
            knock_gain: Smoothed::default(),
            pull: Pull::default(),
            fret_clearances: None,
            gains: Default::default(),
            fader: Smoothed::new(1.0),
            pan: Smoothed::default(),
            bypass: Bypass::new(clock),
            pickup_line: model.combs.map(|combs| combs.line(longest_period)),
        }
    }

    /// Forgets every setting and gesture. The string must [wake](Self::wake) before it sounds.
    pub fn reset(&mut self, guitar: &GuitarSettings) {
        self.settings = Settings::new(self.model.out_mix);
        self.motion = Motion::new();
        self.slide = None;
        self.shift = None;
        self.fingers = Fingers::default();
        self.level_drift = Default::default();
        self.power_schedule = PowerSchedule::default();
        self.guitar = *guitar;
    }

    /// Starts from silence, with nothing left of its last note.
    pub fn wake(&mut self, filters: &mut LoopFilters, clock: &Clock) {
        self.is_played = false;
        self.motion.restart();
        self.restart(filters, clock);
        self.empty_output(clock);
    }

    /// Keeps its note, which is heard from silence over the next few milliseconds.
    pub fn fade_in(&mut self, clock: &Clock) {
        self.gains = Default::default();
        self.empty_output(clock);
        self.request(Work::Move);
    }

    /// Drops the sound that has left the loops and has not been heard yet.
    fn empty_output(&mut self, clock: &Clock) {
        self.bypass.restart();
        self.pickup_line.iter_mut().for_each(|line| line.reset(line.history(), clock));
    }

    /// Whether a slide, a shift, a bend, a vibrato or an envelope is under way and can be heard.
    pub fn has_gesture(&self, clock: &Clock) -> bool {
        self.shift.is_some()
            || self.is_played && (self.slide.is_some() || self.motion.has_gesture(clock))
    }

    /// Ends the gestures that would sound after a panic.
    pub fn lift_hands(&mut self) {
        self.slide = None;
        self.shift = None;
    }

    /// Empties the string, and snaps each smoothed setting to its target.
    pub fn restart(&mut self, filters: &mut LoopFilters, clock: &Clock) {
        let ratio = self.motion.advance(0, clock);
        let (tunings, weights) =
            ([0, 1].map(|plane| self.tuning(plane, clock)), self.target_bridge_weights());
        self.sounding_model.clone_from(&self.model);
        self.pull = Pull::default();
        self.bridge_weights = weights.map(Smoothed::new);
        self.cancel_pull((tunings[1].period / ratio).min(clock.rate()), weights, clock);
        for (plane, tuning) in tunings.into_iter().enumerate() {
            self.designed_pitches[plane] = self.pitch(plane, clock).0;
            self.loops[plane].restart(tuning, ratio, filters, clock);
        }
        self.gains = self.target_gains().map(Smoothed::new);
        self.fader = Smoothed::new(self.target_fader());
        self.pan = Smoothed::new(self.target_pan());
        self.knock_gain = Smoothed::new(self.target_knock_gain());
        self.excitation.stop();
        self.power_schedule.measure_often();
        self.fret_clearances = None;
        self.work = Work::Move;
    }

    /// Asks the next tick to do at least this much.
    pub fn request(&mut self, work: Work) {
        self.work = self.work.max(work);
    }

    #[inline(always)]
    pub fn needs_tick(&self, clock: &Clock) -> bool {
        match self.work {
            Work::Nothing => false,
            Work::MeasurePower => self.power_schedule.is_due(self.index, clock),
            _ => true,
        }
    }

    #[inline(always)]
    pub fn tick(&mut self, filters: &mut LoopFilters, sounds: &LoadedSounds, clock: &Clock) {
        if self.slide.is_some() || self.shift.is_some() {
            self.tick_slides(clock);
        }
        if self.fingers.damping_until.take_if(|until| clock.frame() >= *until).is_some() {
            // The note is gone, so a slide has nothing left to sound.
            self.slide = None;
            self.is_played = false;
            self.work = Work::Redesign;
        }
        if self.work >= Work::Retune {
            self.retune(self.work == Work::Redesign, clock);
        }
        if self.power_schedule.is_due(self.index, clock) {
            self.measure_tension(clock);
        }
        if self.work == Work::MeasurePower {
            return;
        }
        let ratio = self.motion.advance(clock.period(), clock);
        let weights = self.target_bridge_weights();
        self.cancel_pull(self.loops[1].next_length(), weights, clock);
        for (weight, target) in self.bridge_weights.iter_mut().zip(weights) {
            weight.tick(target, clock);
        }
        for string_loop in &mut self.loops {
            if clock.frame() >= self.fingers.on_node_until {
                string_loop.tap.release_node();
            }
            string_loop.tick(ratio, filters, clock);
        }
        let (gains, pan) = (self.target_gains(), self.target_pan());
        self.gains[0].tick(gains[0], clock);
        self.gains[1].tick(gains[1], clock);
        let fader = self.target_fader();
        self.fader.tick(fader, clock);
        self.pan.tick(pan, clock);
        let knock_gain = self.target_knock_gain();
        self.knock_gain.tick(knock_gain, clock);
        self.excitation.tick(&self.sounding_model, sounds, self.settings.wavetable_speed, clock);
        self.fret_clearances = self.find_fret_clearances(clock);

        let hands_are_still = !self.excitation.is_active()
            && self.fret_clearances.is_none()
            && self.slide.is_none()
            && self.shift.is_none()
            && self.fingers.damping_until.is_none();
        let is_still = hands_are_still
            && self.loops.iter().all(StringLoop::is_resting)
            && self.motion.is_still(clock)
            && self.bridge_weights[0].rests_at(weights[0])
            && self.bridge_weights[1].rests_at(weights[1])
            && self.gains[0].rests_at(gains[0])
            && self.gains[1].rests_at(gains[1])
            && self.knock_gain.rests_at(knock_gain)
            && self.fader.rests_at(fader)
            && self.pan.rests_at(pan);
        self.work = match (is_still, self.has_tension()) {
            (false, _) => Work::Move,
            (true, true) => Work::MeasurePower,
            (true, false) => Work::Nothing,
        };
    }

    fn tick_slides(&mut self, clock: &Clock) {
        let (frame, squeak) = (clock.frame(), &mut [0.0; MAX_PERIOD][..clock.period()]);
        for slide in self.slide.iter_mut().chain(&mut self.shift) {
            if slide.write_squeak(squeak, clock) {
                self.bypass.add(squeak, self.settings.amplitude, clock);
            }
        }
        self.shift.take_if(|shift| shift.is_over(frame));
        let Some(slide) = &self.slide else { return };
        let last_fret = slide.fret(frame.saturating_sub(clock.period() as u64));
        if slide.is_over(frame) || slide.fret(frame) != last_fret {
            self.work = Work::Redesign;
        }
        self.slide.take_if(|slide| slide.is_over(frame));
    }

    fn target_gains(&self) -> [f32; 2] {
        let level = self.settings.amplitude * self.motion.level * self.model.gain;
        [level * self.settings.out_mix, level * (1.0 - self.settings.out_mix)]
    }

    fn target_fader(&self) -> f32 {
        (self.settings.amplitude * self.motion.level).max(MIN_FADER)
    }

    fn target_pan(&self) -> f32 {
        (self.model.pan * self.guitar.width).clamp(-1.0, 1.0)
    }

    pub fn is_damped(&self, clock: &Clock) -> bool {
        self.fingers.damping_until.is_some_and(|until| clock.frame() < until)
    }

    pub fn is_quiet(&self) -> bool {
        !self.excitation.is_active()
            && !self.slide.as_ref().is_some_and(Slide::squeaks)
            && self.loops.iter().all(|string_loop| string_loop.is_below(SILENT_AMPLITUDE))
    }

    pub fn makes_noise(&self, clock: &Clock) -> bool {
        self.shift.as_ref().is_some_and(Slide::squeaks) || self.bypass.frames_from(clock).is_some()
    }

    /// Writes the step that the string has just sounded, before its `amplitude`.
    pub fn write_feedback_source(&mut self, out: &mut [f32]) {
        let (mix, level) = (self.settings.out_mix, self.motion.level);
        let [horizontal, vertical] = &mut self.loops;
        let planes = horizontal.line.next_frames().iter().zip(vertical.line.next_frames());
        for (sample, (horizontal, vertical)) in out.iter_mut().zip(planes) {
            *sample = level * (mix * horizontal + (1.0 - mix) * *vertical);
        }
    }
}
