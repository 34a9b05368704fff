//! The public items that the second release added to `tirando-dsp`.

use std::fmt::Debug;

use tirando_dsp::{Allpass, Arithmetic, Biquad, DcBlocker, Dispersion, Filter, Limiter, Linear,
    Notches, OnePole, Peak, Processor, Sample, amp, interpolate, lanes, step, wav};

use crate::Auto;

// Allpass
fn allpass_traits<T: Copy>(it: Allpass<T>) -> impl lanes::LaneFilter<T, With<f64> = Allpass<f64>> { it }

// Biquad
fn biquad_methods<T: Sample>() {
    let _: fn(f64, f64) -> Biquad<T> = Biquad::<T>::lowpass;
    let _: fn(f64, f64) -> Biquad<T> = Biquad::<T>::highpass;
    let _: fn(f64, f64) -> Biquad<T> = Biquad::<T>::bandpass;
    let _: fn(f64, f64) -> Biquad<T> = Biquad::<T>::notch;
    let _: fn(f64, f64, f64) -> Biquad<T> = Biquad::<T>::peaking;
    let _: fn(f64, f64, f64) -> Biquad<T> = Biquad::<T>::low_shelf;
    let _: fn(f64, f64, f64) -> Biquad<T> = Biquad::<T>::high_shelf;
}

// DcBlocker
fn dc_blocker_methods<T: Sample>() {
    let _: fn(f64) -> DcBlocker<T> = DcBlocker::<T>::with_pole;
}

// Dispersion
fn dispersion_methods<T: Sample, const N: usize>() {
    let _: fn(f64) -> Dispersion<T, N> = Dispersion::<T, N>::new;
}
fn dispersion_traits<T, const N: usize>(it: Dispersion<T, N>) -> impl Auto where T: Auto { it }
fn dispersion_traits_2<T: Clone, const N: usize>(it: Dispersion<T, N>) -> impl Clone { it }
fn dispersion_traits_3<T: Copy, const N: usize>(it: Dispersion<T, N>) -> impl Copy +
    lanes::LaneFilter<T, With<f64> = Dispersion<f64, N>> { it }
fn dispersion_traits_4<T: Debug, const N: usize>(it: Dispersion<T, N>) -> impl Debug { it }
fn dispersion_traits_5<T: PartialEq, const N: usize>(it: Dispersion<T, N>) -> impl PartialEq { it }
fn dispersion_traits_6<T: Sample, const N: usize>(it: Dispersion<T, N>) -> impl Filter<Sample = T> +
    Linear { it }

// Limiter
fn limiter_methods<T: Sample>() {
    let _: fn(u32) -> Limiter<T> = Limiter::<T>::new;
    let _: fn(&mut Limiter<T>, [T; 2]) -> [T; 2] = Limiter::<T>::tick_frame;
    let _: fn(&Limiter<T>) -> f64 = Limiter::<T>::max_reduction_db;
    let _: fn(&mut Limiter<T>) = Limiter::<T>::reset;
}
fn limiter_traits<T>(it: Limiter<T>) -> impl Auto where T: Auto { it }
fn limiter_traits_2<T: Clone>(it: Limiter<T>) -> impl Clone { it }
fn limiter_traits_3<T: Debug>(it: Limiter<T>) -> impl Debug { it }
fn limiter_traits_4<T: PartialEq>(it: Limiter<T>) -> impl PartialEq { it }

// Notches
fn notches_methods<T: Sample, const N: usize>() {
    let _: fn(&mut Notches<T, N>, usize, Peak, f64) = Notches::<T, N>::set;
}
fn notches_methods_2<T: Arithmetic, const N: usize>() {
    let _: fn(&mut Notches<T, N>, T) -> T = Notches::<T, N>::step_bandpasses;
}
fn notches_methods_3<S: fearless_simd::Simd, const N: usize>() {
    let _: fn(&mut Notches<lanes::Lanes<S>, N>, S, lanes::Lanes<S>, lanes::Lanes<S>) =
        Notches::<lanes::Lanes<S>, N>::transpose;
}
fn notches_traits<T, const N: usize>(it: Notches<T, N>) -> impl Auto where T: Auto { it }
fn notches_traits_2<T: Clone, const N: usize>(it: Notches<T, N>) -> impl Clone { it }
fn notches_traits_3<T: Copy, const N: usize>(it: Notches<T, N>) -> impl Copy + lanes::LaneFilter<T,
    With<f64> = Notches<f64, N>> { it }
fn notches_traits_4<T: Debug, const N: usize>(it: Notches<T, N>) -> impl Debug { it }
fn notches_traits_5<T: PartialEq, const N: usize>(it: Notches<T, N>) -> impl PartialEq { it }
fn notches_traits_6<T: Sample, const N: usize>(it: Notches<T, N>) -> impl Default + Filter<Sample =
    T> + Linear { it }

// OnePole
fn one_pole_traits<T: Copy>(it: OnePole<T>) -> impl lanes::LaneFilter<T, With<f64> = OnePole<f64>> { it }

// Processor
fn processor_methods<This: Processor>() {
    let _: fn(&mut This) = This::restart;
}

// amp::Cabinet
fn amp_cabinet_methods() {
    let _: fn(u32) -> amp::Cabinet = amp::Cabinet::guitar;
    let _: fn(u32) -> amp::Cabinet = amp::Cabinet::bass;
}
fn amp_cabinet_traits(it: amp::Cabinet) -> impl Clone + Copy + Debug + PartialEq + Filter<Sample =
    f64> + Linear + Auto { it }

// amp::GainStage
fn amp_gain_stage_methods() {
    let _: fn(f64) -> amp::GainStage = amp::GainStage::new;
    let _: fn(&mut amp::GainStage) = amp::GainStage::reset;
}
fn amp_gain_stage_run<S: fearless_simd::Simd>(this: &mut amp::GainStage, simd: S,
    samples: &mut [f32]) { amp::GainStage::run::<S>(this, simd, samples) }
fn amp_gain_stage_traits(it: amp::GainStage) -> impl Clone + Debug + Auto { it }

// amp::ToneStack
fn amp_tone_stack_methods() {
    let _: fn(u32) -> amp::ToneStack = amp::ToneStack::new;
    let _: fn(&mut amp::ToneStack, f64, f64, f64) = amp::ToneStack::set;
}
fn amp_tone_stack_traits(it: amp::ToneStack) -> impl Clone + Copy + Debug + PartialEq +
    Filter<Sample = f64> + Linear + Auto { it }

fn call_interpolate_lagrange<T>(value_0: [T; 4], x: T) -> T where T: Copy + std::ops::Add<Output =
    T> + std::ops::Sub<Output = T> + std::ops::Mul<Output = T> + std::ops::Mul<f32, Output = T>
    { interpolate::lagrange::<T>(value_0, x) }
const _: fn(f32) -> f32 = interpolate::smoothstep;
const _: usize = lanes::MAX_JUNCTION_MODES;
const _: usize = lanes::MAX_LANES;
const _: usize = lanes::MAX_PERIOD;
const _: usize = lanes::MAX_WIDTH;
fn call_lanes_for_each_quad(frames: usize, each: impl FnMut(usize, usize))
    { lanes::for_each_quad(frames, each) }
fn call_lanes_load_frames<S: fearless_simd::Simd, const N: usize>(simd: S, signals: &[&[f32; N]],
    start: usize) -> [lanes::Lanes<S>; 4] { lanes::load_frames::<S, N>(simd, signals, start) }
fn call_lanes_out_of_line<S: fearless_simd::Simd, R>(simd: S, work: impl FnOnce() -> R) -> R
    { lanes::out_of_line::<S, R>(simd, work) }
fn call_lanes_store_frames<S: fearless_simd::Simd, const N: usize>(frames: [lanes::Lanes<S>; 4],
    signals: &mut [[f32; N]], start: usize) { lanes::store_frames::<S, N>(frames, signals, start) }

// lanes::Clock
fn lanes_clock_methods() {
    let _: fn(u32) -> lanes::Clock = lanes::Clock::new;
    let _: fn(&mut lanes::Clock, usize) = lanes::Clock::advance;
    let _: fn(&lanes::Clock) -> u64 = lanes::Clock::frame;
    let _: fn(&lanes::Clock) -> usize = lanes::Clock::offset;
    let _: fn(&lanes::Clock) -> f32 = lanes::Clock::rate;
    let _: fn(&lanes::Clock) -> usize = lanes::Clock::period;
    let _: fn(&lanes::Clock) -> f32 = lanes::Clock::period_seconds;
    let _: fn(&lanes::Clock, f32) -> u64 = lanes::Clock::frames;
    let _: fn(&lanes::Clock) -> f32 = lanes::Clock::smoothing;
    let _: fn(&lanes::Clock, f32, f32) -> f32 = lanes::Clock::approach;
}
fn lanes_clock_traits(it: lanes::Clock) -> impl Clone + Copy + Debug + PartialEq + Auto { it }

// lanes::Column
fn lanes_column_fields(it: lanes::Column) {
    fields!(it, lanes::Column { 0: [f32; 32] });
}
fn lanes_column_load<S: fearless_simd::Simd>(this: &lanes::Column, simd: S, group: usize)
    -> lanes::Lanes<S> { lanes::Column::load::<S>(this, simd, group) }
fn lanes_column_store<S: fearless_simd::Simd>(this: &mut lanes::Column, group: usize,
    lanes: lanes::Lanes<S>) { lanes::Column::store::<S>(this, group, lanes) }
fn lanes_column_traits(it: lanes::Column) -> impl Clone + Copy + Debug + Default + PartialEq + Auto
    { it }

// lanes::DelayLine
fn lanes_delay_line_methods() {
    let _: fn(usize, usize) -> lanes::DelayLine = lanes::DelayLine::new;
    let _: fn(&mut lanes::DelayLine, usize, &lanes::Clock) = lanes::DelayLine::reset;
    let _: fn(&lanes::DelayLine) -> usize = lanes::DelayLine::history;
    let _: fn(&mut lanes::DelayLine, usize) = lanes::DelayLine::keep;
    let _: fn(&lanes::DelayLine, usize) -> f32 = lanes::DelayLine::at;
    let _: fn(&lanes::DelayLine, usize) -> &lanes::Window = lanes::DelayLine::window;
    let _: fn(&lanes::DelayLine, usize) -> [&[f32]; 2] = lanes::DelayLine::last;
    let _: fn(&mut lanes::DelayLine) -> &mut [f32] = lanes::DelayLine::next_frames;
    let _: fn(&mut lanes::DelayLine, usize) = lanes::DelayLine::advance;
    let _: fn(&mut lanes::DelayLine, usize) = lanes::DelayLine::rewind;
}
fn lanes_delay_line_push<S: fearless_simd::Simd>(this: &mut lanes::DelayLine, simd: S,
    signal: &lanes::Row, frames: usize, clock: &lanes::Clock)
    { lanes::DelayLine::push::<S>(this, simd, signal, frames, clock) }
fn lanes_delay_line_traits(it: lanes::DelayLine) -> impl Clone + Debug + Auto { it }

// lanes::FilterBank
fn lanes_filter_bank_methods<F: lanes::LaneFilter<f32>>() {
    let _: fn(&mut lanes::FilterBank<F>, usize, F) = lanes::FilterBank::<F>::set;
    let _: fn(&mut lanes::FilterBank<F>, usize, F, F, &lanes::Clock) = lanes::FilterBank::<F>::ramp;
    let _: fn(&lanes::FilterBank<F>) -> bool = lanes::FilterBank::<F>::is_ramping;
    let _: fn(&mut lanes::FilterBank<F>, usize, F) = lanes::FilterBank::<F>::set_state;
    let _: fn(&mut lanes::FilterBank<F>, usize) = lanes::FilterBank::<F>::reset;
    let _: fn(&mut lanes::FilterBank<F>, usize, usize) = lanes::FilterBank::<F>::swap;
}
fn lanes_filter_bank_load<F: lanes::LaneFilter<f32>,
    S: fearless_simd::Simd>(this: &mut lanes::FilterBank<F>, simd: S, group: usize)
    -> lanes::FilterGroup<F, S> { lanes::FilterBank::<F>::load::<S>(this, simd, group) }
fn lanes_filter_bank_store<F: lanes::LaneFilter<f32>,
    S: fearless_simd::Simd>(this: &mut lanes::FilterBank<F>, group: usize,
    filters: lanes::FilterGroup<F, S>) { lanes::FilterBank::<F>::store::<S>(this, group, filters) }
fn lanes_filter_bank_traits<F: lanes::LaneFilter<f32>>(it: lanes::FilterBank<F>) -> impl Auto where
    <F as lanes::LaneFilter<f32>>::With<lanes::Column>: Auto { it }
fn lanes_filter_bank_traits_2<F: Clone + lanes::LaneFilter<f32>>(it: lanes::FilterBank<F>)
    -> impl Clone where F::With<lanes::Column>: Clone { it }
fn lanes_filter_bank_traits_3<F: Copy + lanes::LaneFilter<f32>>(it: lanes::FilterBank<F>)
    -> impl Copy where F::With<lanes::Column>: Copy { it }
fn lanes_filter_bank_traits_4<F: lanes::LaneFilter<f32>>(it: lanes::FilterBank<F>) -> impl Default +
    Debug { it }

// lanes::FilterGroup
fn lanes_filter_group_fields<F: lanes::LaneFilter<f32>, S: fearless_simd::Simd>(it: lanes::FilterGroup<F, S>) {
    fields!(it, lanes::FilterGroup { filter: F::With<lanes::Lanes<S>> } ..);
}
fn lanes_filter_group_methods<F: lanes::LaneFilter<f32>, S: fearless_simd::Simd>() {
    let _: fn(&mut lanes::FilterGroup<F, S>) = lanes::FilterGroup::<F, S>::advance_ramps;
    let _: fn(&mut lanes::FilterGroup<F, S>, lanes::Lanes<S>) -> lanes::Lanes<S> =
        lanes::FilterGroup::<F, S>::step;
}
fn lanes_filter_group_traits<F: lanes::LaneFilter<f32>,
    S: fearless_simd::Simd>(it: lanes::FilterGroup<F, S>) -> impl Auto where <F as
    lanes::LaneFilter<f32>>::With<lanes::Lanes<S>>: Auto { it }
fn lanes_filter_group_traits_2<F: Clone + lanes::LaneFilter<f32>, S: Clone +
    fearless_simd::Simd>(it: lanes::FilterGroup<F, S>) -> impl Clone where
    F::With<lanes::Lanes<S>>: Clone { it }
fn lanes_filter_group_traits_3<F: Copy + lanes::LaneFilter<f32>, S: Copy +
    fearless_simd::Simd>(it: lanes::FilterGroup<F, S>) -> impl Copy where
    F::With<lanes::Lanes<S>>: Copy { it }
fn lanes_filter_group_traits_4<F: lanes::LaneFilter<f32>,
    S: fearless_simd::Simd>(it: lanes::FilterGroup<F, S>) -> impl Debug { it }

// lanes::Highpass
fn lanes_highpass_methods<const CHANNELS: usize>() {
    let _: fn(DcBlocker<f32>) -> lanes::Highpass<CHANNELS> = lanes::Highpass::<CHANNELS>::new;
    let _: fn(&mut lanes::Highpass<CHANNELS>) = lanes::Highpass::<CHANNELS>::reset;
}
fn lanes_highpass_run<const CHANNELS: usize,
    S: fearless_simd::Simd>(this: &mut lanes::Highpass<CHANNELS>, simd: S, input: &[lanes::Row;
    CHANNELS], output: &mut [lanes::Row; CHANNELS], frames: std::ops::Range<usize>)
    { lanes::Highpass::<CHANNELS>::run::<S>(this, simd, input, output, frames) }
fn lanes_highpass_traits<const CHANNELS: usize>(it: lanes::Highpass<CHANNELS>) -> impl Auto { it }
fn lanes_highpass_traits_2<const CHANNELS: usize>(it: lanes::Highpass<CHANNELS>) -> impl Clone +
    Debug { it }

// lanes::Junction
fn lanes_junction_new(modes: impl IntoIterator<Item = (Peak, f64)>) -> lanes::Junction
    { lanes::Junction::new(modes) }
fn lanes_junction_methods() {
    let _: fn(&mut lanes::Junction) = lanes::Junction::reset;
}
fn lanes_junction_run<S: fearless_simd::Simd>(this: &mut lanes::Junction, simd: S,
    input: &lanes::Row, output: &mut lanes::Row, frames: std::ops::Range<usize>)
    { lanes::Junction::run::<S>(this, simd, input, output, frames) }
fn lanes_junction_traits(it: lanes::Junction) -> impl Clone + Debug + Linear + Auto { it }

// lanes::LaneFilter
fn lanes_lane_filter_supertraits<This: lanes::LaneFilter<T>, T: Copy>(it: This) -> impl Copy { it }
fn lanes_lane_filter_with<This: lanes::LaneFilter<T>, T: Copy>(it: This::With<f64>)
    -> impl lanes::LaneFilter<f64> { it }
fn lanes_lane_filter_methods<This: lanes::LaneFilter<T>, T: Copy>() {
    let _: usize = This::RAMPED;
    let _: usize = This::COEFFICIENTS;
    let _: usize = This::VALUES;
    let _: fn(T) -> This = This::filled;
    let _: fn(&mut This, usize) -> &mut T = This::value;
}
fn lanes_lane_filter_step<This: lanes::LaneFilter<T>, T: Copy>(this: &mut This, input: T) -> T where
    T: Arithmetic { This::step(this, input) }
struct OwnLaneFilter<T>(T);
impl<Own, T: Copy> lanes::LaneFilter<T> for OwnLaneFilter<Own> where Self: Copy {
    type With<U: Copy> = OnePole<U>;
    const RAMPED: usize = 0;
    const COEFFICIENTS: usize = 0;
    const VALUES: usize = 0;
    fn filled(_: T) -> Self { unreachable!() }
    fn value(&mut self, _: usize) -> &mut T { unreachable!() }
    fn step(&mut self, _: T) -> T where T: Arithmetic { unreachable!() }
}

// lanes::MovingTap
fn lanes_moving_tap_methods() {
    let _: fn(f32) -> lanes::MovingTap = lanes::MovingTap::new;
    let _: fn(&lanes::MovingTap) -> bool = lanes::MovingTap::is_direct;
    let _: fn(&lanes::MovingTap) -> bool = lanes::MovingTap::is_fading;
    let _: fn(&lanes::MovingTap) -> usize = lanes::MovingTap::max_step;
    let _: fn(&lanes::MovingTap) -> usize = lanes::MovingTap::max_delay;
    let _: fn(&mut lanes::MovingTap, u8, f32) = lanes::MovingTap::touch_node;
    let _: fn(&mut lanes::MovingTap) = lanes::MovingTap::release_node;
    let _: fn(&mut lanes::MovingTap, f32, &lanes::Clock) = lanes::MovingTap::glide_to;
    let _: fn(&mut lanes::MovingTap, f32, &lanes::Clock) = lanes::MovingTap::jump_to;
    let _: fn(&mut lanes::MovingTap, f32, &lanes::DelayLine, &mut lanes::FilterBank<Allpass<f32>>,
        usize, &lanes::Clock) -> bool = lanes::MovingTap::tune;
}
fn lanes_moving_tap_read<'a, S: fearless_simd::Simd>(this: &lanes::MovingTap, simd: S, line: &'a
    lanes::DelayLine, frames: usize, scratch: &'a mut lanes::Window, clock: &lanes::Clock) -> &'a
    lanes::Window { lanes::MovingTap::read::<S>(this, simd, line, frames, scratch, clock) }
fn lanes_moving_tap_traits(it: lanes::MovingTap) -> impl Clone + Copy + Debug + Auto { it }

// lanes::Resonance
fn lanes_resonance_fields(it: lanes::Resonance) {
    fields!(it, lanes::Resonance { hertz: f32, bandwidth_hertz: f32, amplitude: f32 });
}
fn lanes_resonance_traits(it: lanes::Resonance) -> impl Clone + Copy + Debug + PartialEq + Auto
    { it }

// lanes::ResonatorBank
fn lanes_resonator_bank_methods<const N: usize>() {
    let _: fn([lanes::Resonance; N], &lanes::Clock) -> lanes::ResonatorBank<N> =
        lanes::ResonatorBank::<N>::new;
    let _: fn(&lanes::ResonatorBank<N>) -> [lanes::Resonance; N] =
        lanes::ResonatorBank::<N>::settings;
    let _: fn(&mut lanes::ResonatorBank<N>, [lanes::Resonance; N]) = lanes::ResonatorBank::<N>::set;
    let _: fn(&lanes::ResonatorBank<N>) -> bool = lanes::ResonatorBank::<N>::is_silent;
    let _: fn(&mut lanes::ResonatorBank<N>, [f32; N], &lanes::Clock) =
        lanes::ResonatorBank::<N>::strike;
}
fn lanes_resonator_bank_add_period<const N: usize,
    S: fearless_simd::Simd>(this: &mut lanes::ResonatorBank<N>, simd: S, out: &mut lanes::Row,
    clock: &lanes::Clock) { lanes::ResonatorBank::<N>::add_period::<S>(this, simd, out, clock) }
fn lanes_resonator_bank_traits<const N: usize>(it: lanes::ResonatorBank<N>) -> impl Auto { it }
fn lanes_resonator_bank_traits_2<const N: usize>(it: lanes::ResonatorBank<N>) -> impl Clone + Debug
    { it }

// lanes::Row
fn lanes_row_fields(it: lanes::Row) {
    fields!(it, lanes::Row { 0: [f32; 80] });
}
fn lanes_row_methods() {
    let _: lanes::Row = lanes::Row::ZERO;
}
fn lanes_row_load<S: fearless_simd::Simd>(this: &lanes::Row, simd: S, offset: usize)
    -> lanes::Lanes<S> { lanes::Row::load::<S>(this, simd, offset) }
fn lanes_row_traits(it: lanes::Row) -> impl Clone + Copy + Debug + PartialEq + Auto { it }

// lanes::Smoothed
fn lanes_smoothed_methods() {
    let _: fn(f32) -> lanes::Smoothed = lanes::Smoothed::new;
    let _: fn(&mut lanes::Smoothed, f32, &lanes::Clock) = lanes::Smoothed::tick;
    let _: fn(&lanes::Smoothed, usize) -> f32 = lanes::Smoothed::at;
    let _: fn(&lanes::Smoothed) -> bool = lanes::Smoothed::is_moving;
    let _: fn(&lanes::Smoothed, f32) -> bool = lanes::Smoothed::rests_at;
}
fn lanes_smoothed_lanes<S: fearless_simd::Simd>(this: &lanes::Smoothed, simd: S, offset: usize)
    -> lanes::Lanes<S> { lanes::Smoothed::lanes::<S>(this, simd, offset) }
fn lanes_smoothed_traits(it: lanes::Smoothed) -> impl Clone + Copy + Debug + Default + PartialEq +
    Auto { it }

// lanes::SparseFir
fn lanes_sparse_fir_methods<const N: usize>() {
    let _: fn([(usize, f32); N]) -> lanes::SparseFir<N> = lanes::SparseFir::<N>::new;
    let _: fn(&lanes::SparseFir<N>) -> usize = lanes::SparseFir::<N>::max_delay;
}
fn lanes_sparse_fir_run<const N: usize, S: fearless_simd::Simd>(this: &lanes::SparseFir<N>, simd: S,
    line: &lanes::DelayLine, frames: usize, take: impl FnMut(usize, lanes::Lanes<S>))
    { lanes::SparseFir::<N>::run::<S>(this, simd, line, frames, take) }
fn lanes_sparse_fir_traits<const N: usize>(it: lanes::SparseFir<N>) -> impl Auto { it }
fn lanes_sparse_fir_traits_2<const N: usize>(it: lanes::SparseFir<N>) -> impl Clone + Copy + Debug +
    PartialEq + Linear { it }

// lanes::Window
fn lanes_window_alias(it: lanes::Window) -> [f32; 64] { it }

fn call_step_state_variable<T: Arithmetic>(coefficients: [T; 3], x: T, band: &mut T, low: &mut T)
    -> T { step::state_variable::<T>(coefficients, x, band, low) }

// wav::Format
fn wav_format_methods() {
    let _: fn(wav::Format) -> u64 = wav::Format::max_samples;
}

// wav::WavSource
fn wav_wav_source_methods() {
    let _: fn(&[u8]) -> Result<wav::WavSource, wav::Cause> = wav::WavSource::decode;
}

// wav::WavWriter
fn wav_wav_writer_methods<W: std::io::Write + std::io::Seek>() {
    let _: fn(W, u32, u16, wav::Format) -> Result<wav::WavWriter<W>, wav::Cause> =
        wav::WavWriter::<W>::new;
    let _: fn(&mut wav::WavWriter<W>, &[f32]) -> Result<(), wav::Cause> =
        wav::WavWriter::<W>::write;
    let _: fn(wav::WavWriter<W>) -> Result<(), wav::Cause> = wav::WavWriter::<W>::finish;
}
fn wav_wav_writer_traits<W>(it: wav::WavWriter<W>) -> impl Auto where W: Auto { it }
fn wav_wav_writer_traits_2<W: Debug>(it: wav::WavWriter<W>) -> impl Debug { it }

// The default of a generic parameter
fn limiter_default(it: Limiter) -> Limiter<f32> { it }
