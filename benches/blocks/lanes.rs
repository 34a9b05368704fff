//! The blocks that run in SIMD lanes, a control period at a time.

use std::hint::black_box;

use fearless_simd::{Simd, dispatch};
use tirando_dsp::amp::GainStage;
use tirando_dsp::lanes::*;
use tirando_dsp::{Allpass, DcBlocker, OnePole};

use crate::plain::{loss, peaks};
use crate::timing::{Cases, RATE};

/// Turns one period of input into output. A closure could not be generic over the instruction set.
trait Period: 'static {
    fn run<S: Simd>(&mut self, simd: S, input: &Row, output: &mut Row, clock: &Clock);
}

fn add_block(cases: &mut Cases, name: &str, mut block: impl Period) {
    let level = InstructionSet::best().level();
    let mut clock = Clock::new(RATE);
    assert_eq!(clock.period(), MAX_PERIOD);
    cases.block(name, move |input, output| {
        let mut input_row = Row::ZERO;
        let mut output_row = Row::ZERO;
        let outputs = output.as_chunks_mut::<MAX_PERIOD>().0;
        for (input, output) in input.as_chunks::<MAX_PERIOD>().0.iter().zip(outputs) {
            input_row.0[..MAX_PERIOD].copy_from_slice(input);
            dispatch!(level, simd => block.run(simd, &input_row, &mut output_row, &clock));
            output.copy_from_slice(&output_row.0[..MAX_PERIOD]);
            clock.advance(MAX_PERIOD);
        }
    });
}

pub fn add(cases: &mut Cases) {
    let line = || DelayLine::new(400, 400);
    add_block(cases, "`Clock`, and the copying that each row in lanes includes", Nothing);
    add_block(cases, "`Smoothed`, moving", Smoothed::new(0.0));
    let mut bank = FilterBank::default();
    (0..SIGNALS).for_each(|lane| bank.set(lane, loss()));
    add_block(cases, "`FilterBank` of 16 one-poles, by `map_frames`", bank);
    add_block(cases, "`DelayLine`", line());
    for (motion, depth_frames) in [("at rest", 0.0), ("gliding", 5.0)] {
        let tap = MovingTap::new(200.3);
        let reader = Reader { line: line(), tap, allpasses: FilterBank::default(), depth_frames };
        add_block(cases, &format!("`MovingTap` and its line, {motion}"), reader);
    }
    let taps = SparseFir::new([(0, 1.0), (10, -1.0), (50, 0.5), (200, 0.2)]);
    add_block(cases, "`SparseFir` and its line, 4 taps", (line(), taps));
    let modes = peaks(16).map(|(peak, [load])| (peak, load));
    add_block(cases, "`Junction`, 16 modes", Junction::new(modes));
    let resonance = |hertz| Resonance { hertz, bandwidth_hertz: 10.0, amplitude: 0.05 };
    let resonators = ResonatorBank::new([100.0, 200.0].map(resonance), &Clock::new(RATE));
    add_block(cases, "`ResonatorBank`, 2 modes, struck in every period", resonators);
    add_block(cases, "`Highpass`", Highpass::new(DcBlocker::new(0.0002)));
    add_block(cases, "`GainStage`", GainStage::new(0.2));
}

struct Nothing;

impl Period for Nothing {
    #[inline(always)]
    fn run<S: Simd>(&mut self, _: S, input: &Row, output: &mut Row, clock: &Clock) {
        black_box((input, output, clock));
    }
}

impl Period for Smoothed {
    #[inline(always)]
    fn run<S: Simd>(&mut self, simd: S, input: &Row, output: &mut Row, clock: &Clock) {
        self.tick(input.0[0], clock);
        for at in (0..MAX_PERIOD).step_by(Lanes::<S>::LEN) {
            (input.load(simd, at) * self.lanes(simd, at)).store(&mut output.0[at..]);
        }
    }
}

/// Whole registers of every instruction set.
const SIGNALS: usize = MAX_WIDTH;

impl Period for FilterBank<OnePole<f32>> {
    #[inline(always)]
    fn run<S: Simd>(&mut self, simd: S, input: &Row, _: &mut Row, _: &Clock) {
        let window: &Window = input.0.first_chunk().unwrap();
        let inputs = black_box([window; SIGNALS]);
        let mut outputs = [[0.0; MAX_PERIOD]; SIGNALS];
        let groups = inputs.chunks(Lanes::<S>::LEN).zip(outputs.chunks_mut(Lanes::<S>::LEN));
        for (group, (inputs, outputs)) in groups.enumerate() {
            let mut filters = self.load(simd, group);
            map_frames(
                simd,
                inputs,
                outputs,
                MAX_PERIOD,
                #[inline(always)]
                |x| filters.step(x),
            );
            self.store(group, filters);
        }
        black_box(&outputs);
    }
}

impl Period for DelayLine {
    #[inline(always)]
    fn run<S: Simd>(&mut self, simd: S, input: &Row, output: &mut Row, clock: &Clock) {
        output.0[..MAX_PERIOD].copy_from_slice(self.window(200));
        self.push(simd, input, MAX_PERIOD, clock);
    }
}

/// A tap with a vibrato of some depth. Its allpass is tuned, but would run in a `FilterBank`.
struct Reader {
    line: DelayLine,
    tap: MovingTap,
    allpasses: FilterBank<Allpass<f32>>,
    depth_frames: f32,
}

impl Period for Reader {
    #[inline(always)]
    fn run<S: Simd>(&mut self, simd: S, input: &Row, output: &mut Row, clock: &Clock) {
        const VIBRATO_FRAMES: u64 = 8192;
        let phase = (clock.frame() % VIBRATO_FRAMES) as f32 / VIBRATO_FRAMES as f32;
        let delay = 200.3 + self.depth_frames * (4.0 * phase - 2.0).abs();
        self.tap.glide_to(delay, clock);
        self.tap.tune(delay, &self.line, &mut self.allpasses, 0, clock);
        let mut scratch = [0.0; MAX_PERIOD];
        let window = self.tap.read(simd, &self.line, MAX_PERIOD, &mut scratch, clock);
        output.0[..MAX_PERIOD].copy_from_slice(window);
        self.line.push(simd, input, MAX_PERIOD, clock);
    }
}

impl Period for (DelayLine, SparseFir<4>) {
    #[inline(always)]
    fn run<S: Simd>(&mut self, simd: S, input: &Row, output: &mut Row, clock: &Clock) {
        let (line, taps) = self;
        line.push(simd, input, MAX_PERIOD, clock);
        taps.run(simd, line, MAX_PERIOD, |at, lanes| lanes.store(&mut output.0[at..]));
    }
}

impl Period for Junction {
    #[inline(always)]
    fn run<S: Simd>(&mut self, simd: S, input: &Row, output: &mut Row, _: &Clock) {
        Junction::run(self, simd, input, output, 0..MAX_PERIOD);
    }
}

impl Period for ResonatorBank<2> {
    #[inline(always)]
    fn run<S: Simd>(&mut self, simd: S, input: &Row, output: &mut Row, clock: &Clock) {
        *output = Row::ZERO;
        self.strike([input.0[0]; 2], clock);
        self.add_period(simd, output, clock);
    }
}

impl Period for Highpass<1> {
    #[inline(always)]
    fn run<S: Simd>(&mut self, simd: S, input: &Row, output: &mut Row, _: &Clock) {
        let inputs = std::array::from_ref(input);
        Highpass::run(self, simd, inputs, std::array::from_mut(output), 0..MAX_PERIOD);
    }
}

impl Period for GainStage {
    #[inline(always)]
    fn run<S: Simd>(&mut self, simd: S, input: &Row, output: &mut Row, _: &Clock) {
        output.0 = input.0;
        GainStage::run(self, simd, &mut output.0[..MAX_PERIOD]);
    }
}
