//! What sounds in the AudioWorklet: a script, and a guitar that is played live beside it.

use std::cell::RefCell;

use tirando_dsp::Limiter;
use tirando_guitar::{Instrument, Player, Renderer, Script, decode_text};
use tirando_midi::{Clock, Guitarist};

use crate::call;

/// The frames of a Web Audio block.
const BLOCK: usize = 128;

#[derive(Default)]
struct Stage {
    live: Option<(Player, Guitarist)>,
    script: Option<(Script, Renderer)>,
    /// The script's time. None while it is not playing.
    seconds: Option<f64>,
    limiter: Option<Limiter>,
}

thread_local! {
    static STAGE: RefCell<Stage> = RefCell::default();
    static SOUND: RefCell<[[f32; BLOCK]; 2]> = const { RefCell::new([[0.0; BLOCK]; 2]) };
}

/// Gives the names of the built-in instruments, a line each.
#[unsafe(no_mangle)]
pub extern "C" fn tirando_instruments() -> bool {
    call(|_| Ok(Instrument::BUILTIN.join("\n").into()))
}

/// Builds the live guitar from a script's header, and gives its open pitches with string 1 first.
#[unsafe(no_mangle)]
pub extern "C" fn tirando_set_up(rate: u32) -> bool {
    call(|header| {
        let script = Script::parse(&decode_text(&header))?;
        let instrument = Instrument::find(script.header.instrument.as_deref())?;
        let tuning = script.header.tuning(1).map_or_else(|| instrument.tuning(), <[f32]>::to_vec);
        let player = Player::from_script(script, &instrument, rate)?;
        let mut guitarist = Guitarist::for_guitar(&player.guitars()[0]);
        Clock::of(&player).set_time(&mut guitarist);
        STAGE.with_borrow_mut(|stage| {
            stage.live = Some((player, guitarist));
            stage.limiter = Some(Limiter::new(rate));
        });
        Ok(Vec::from_iter(tuning.iter().map(f32::to_string)).join(" ").into())
    })
}

/// Sends the live guitar a message of the control protocol, and gives its answer.
#[unsafe(no_mangle)]
pub extern "C" fn tirando_send() -> bool {
    call(|message| {
        STAGE.with_borrow_mut(|stage| {
            let (player, _) = stage.live.as_mut().ok_or("there is no live guitar")?;
            let reply = player.react(&decode_text(&message))?;
            Ok(Vec::from_iter(reply.lines()).join("\n").into())
        })
    })
}

/// Sends the live guitar a MIDI message.
#[unsafe(no_mangle)]
pub extern "C" fn tirando_midi() -> bool {
    call(|message| {
        STAGE.with_borrow_mut(|stage| {
            let (player, guitarist) = stage.live.as_mut().ok_or("there is no live guitar")?;
            guitarist.midi(&message, |command| _ = player.apply(1, command));
            Ok(Vec::new())
        })
    })
}

/// Makes a control script ready to play.
#[unsafe(no_mangle)]
pub extern "C" fn tirando_load(rate: u32) -> bool {
    call(|text| {
        let script = Script::parse(&decode_text(&text))?;
        let renderer = Renderer::from_script(script.clone(), rate)?;
        STAGE.with_borrow_mut(|stage| {
            stage.script = Some((script, renderer));
            stage.seconds = None;
        });
        Ok(Vec::new())
    })
}

/// Plays the script from this time.
#[unsafe(no_mangle)]
pub extern "C" fn tirando_play(seconds: f64) -> bool {
    call(|_| {
        STAGE.with_borrow_mut(|stage| {
            let (script, renderer) = stage.script.as_mut().ok_or("no script is loaded")?;
            renderer.seek(script, seconds)?;
            stage.seconds = Some(seconds);
            Ok(Vec::new())
        })
    })
}

/// Fades the script out.
#[unsafe(no_mangle)]
pub extern "C" fn tirando_pause() -> bool {
    call(|_| {
        STAGE.with_borrow_mut(|stage| {
            stage.script.iter_mut().for_each(|(_, renderer)| renderer.stop())
        });
        Ok(Vec::new())
    })
}

/// The script's time in seconds, or -1 while it is not playing.
#[unsafe(no_mangle)]
pub extern "C" fn tirando_seconds() -> f64 {
    STAGE.with_borrow(|stage| stage.seconds.unwrap_or(-1.0))
}

/// Renders a block, and gives the address of its left channel, which the right one follows.
#[unsafe(no_mangle)]
pub extern "C" fn tirando_render() -> *const f32 {
    let (mut played, mut live) = ([[0.0; BLOCK]; 2], [[0.0; BLOCK]; 2]);
    STAGE.with_borrow_mut(|stage| {
        if let Some(((_, renderer), seconds)) = stage.script.as_mut().zip(stage.seconds) {
            let [left, right] = &mut played;
            let frames = renderer.render(left, right) as f64;
            stage.seconds = (!renderer.is_finished())
                .then(|| seconds + frames / f64::from(renderer.player().rate()));
        }
        if let Some(((player, guitarist), limiter)) =
            stage.live.as_mut().zip(stage.limiter.as_mut())
        {
            let [left, right] = &mut live;
            Clock::render(player, guitarist, left, right);
            for frame in 0..BLOCK {
                [played[0][frame], played[1][frame]] =
                    limiter.tick_frame([0, 1].map(|side| played[side][frame] + live[side][frame]));
            }
        }
    });
    SOUND.set(played);
    SOUND.with(|sound| sound.as_ptr().cast())
}
