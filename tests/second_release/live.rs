//! The public items that the second release added to `tirando-live`.

use tirando_live::{Engine, Expression, Guitarist, Key, MidiMode, PlayMode, Remote, RemoteError,
    Style, connect_renderer};

use crate::is;

fn expression_is_reexported(it: Expression) -> tirando_midi::Expression { it }
fn guitarist_is_reexported(it: Guitarist) -> tirando_midi::Guitarist { it }
fn key_is_reexported(it: Key) -> tirando_midi::Key { it }
fn midi_mode_is_reexported(it: MidiMode) -> tirando_midi::MidiMode { it }
fn play_mode_is_reexported(it: PlayMode) -> tirando_midi::PlayMode { it }
fn style_is_reexported(it: Style) -> tirando_midi::Style { it }
const _: fn(tirando_guitar::Renderer) -> (Engine, Remote) = connect_renderer;

// Remote
fn remote_methods() {
    let _: fn(&Remote, tirando_guitar::Command) -> Result<(), RemoteError> = Remote::send;
    let _: fn(&Remote, u64, u16, tirando_guitar::Command) -> Result<(), RemoteError> =
        Remote::schedule;
    let _: fn(&Remote, f32, f32) -> Result<(), RemoteError> = Remote::note_on;
    let _: fn(&Remote, f32) -> Result<(), RemoteError> = Remote::note_off;
}

// RemoteError
fn remote_error_variants(it: RemoteError) {
    match it {
        RemoteError::Command(a) => is::<tirando_guitar::PlayerError>(a),
        _ => {}
    }
}
fn remote_error_traits(it: RemoteError) -> impl From<tirando_guitar::PlayerError> { it }
