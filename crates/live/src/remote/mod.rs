//! The handle through which other threads control an engine.

mod files;
mod queue;

pub(crate) use files::Files;
pub(crate) use queue::Request;

use crate::engine::{Answer, Order, Status};
use crate::limits::MAX_PACKET_BYTES;
use crate::performer::Play;
use crate::{Guitarist, RemoteError};
use queue::Queue;
use rtrb::{Consumer, Producer};
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};
use tirando_guitar::protocol::{Action, Parser, Time};
use tirando_guitar::{Command, Player};

/// Plays an [`Engine`](crate::Engine) from other threads. Its clones all play the same one.
///
/// Text is parsed, files are read and old sounds are freed on the caller's thread.
///
/// ```
/// use tirando_guitar::{Guitar, Instrument, Player};
///
/// let player = Player::new(vec![Guitar::new(&Instrument::linear(), 48_000)?])?;
/// let (_engine, remote) = tirando_live::connect(player);
/// remote.send(tirando_guitar::Command::pluck(6))?;
/// remote.note_on(64.0, 96.0)?;
/// assert_eq!(remote.react("+0.5 /string[1-3]/pluck")?, "ok");
/// assert!(remote.react("/string7/pluck").is_err());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Remote(Arc<Shared>);

#[derive(Debug)]
struct Shared {
    parser: Parser,
    rate: u32,
    status: Arc<Status>,
    queue: Queue,
}

impl Remote {
    pub(crate) fn new(
        player: &Player,
        status: Arc<Status>,
        orders: Producer<Order>,
        answers: Consumer<Answer>,
    ) -> Self {
        let queue = Queue::new(player, Arc::clone(&status), orders, answers);
        Self(Arc::new(Shared { parser: player.parser(), rate: player.rate(), status, queue }))
    }

    /// Sends a command to the first guitar. It acts at the start of the engine's next block.
    ///
    /// # Errors
    /// As for [`schedule`](Self::schedule).
    pub fn send(&self, command: Command) -> Result<(), RemoteError> {
        self.schedule(0, 1, command)
    }

    /// Sends a command to a guitar, counted from 1, for a [frame](Self::frame). If that frame has
    /// passed, it acts at the start of the next block.
    ///
    /// # Errors
    /// If the guitar does not accept the command, or it exceeds the [`limits`](crate::limits).
    pub fn schedule(&self, frame: u64, guitar: u16, command: Command) -> Result<(), RemoteError> {
        self.0.parser.check(guitar, command)?;
        let request = Request::Act(Action::Apply(guitar, command));
        self.submit(vec![(frame, request)], Files::None).map(drop)
    }

    /// Plays a note by its MIDI pitch: see [`Guitarist::note_on`].
    ///
    /// # Errors
    /// As for [`midi`](Self::midi).
    pub fn note_on(&self, pitch: f32, velocity: f32) -> Result<(), RemoteError> {
        self.0.queue.play(Play::NoteOn { pitch, velocity })
    }

    /// Ends the notes that [`note_on`](Self::note_on) started at this pitch.
    ///
    /// # Errors
    /// As for [`midi`](Self::midi).
    pub fn note_off(&self, pitch: f32) -> Result<(), RemoteError> {
        self.0.queue.play(Play::NoteOff { pitch })
    }

    /// Acts on one message of the text protocol, and gives `ok` or the lines that were asked for.
    ///
    /// A time counts from the engine's first frame, or with `+` from now. `get` and `load` wait for
    /// the engine's next block. `load` can read any file, so text from strangers belongs with a
    /// [`Listener`](crate::Listener).
    ///
    /// # Errors
    /// If the message is invalid, or exceeds one of the [`limits`](crate::limits).
    pub fn react(&self, text: &str) -> Result<String, RemoteError> {
        self.react_within(text, Files::Any)
    }

    /// Acts on one MIDI message, as a [`Guitarist`] does. A flood of other messages does not crowd
    /// it out. The guitarist follows the capo that messages put on.
    ///
    /// # Errors
    /// If MIDI alone exceeds the [`limits`](crate::limits).
    pub fn midi(&self, message: &[u8]) -> Result<(), RemoteError> {
        self.0.queue.play(Play::midi(message))
    }

    /// Changes how MIDI is played. Events wait meanwhile, so `change` must be quick, and must not
    /// use a remote. It also affects MIDI that was sent before, but has not been played yet.
    pub fn with_guitarist<T>(&self, change: impl FnOnce(&mut Guitarist) -> T) -> T {
        loop {
            if let Some(mut guitarist) = self.0.status.try_guitarist() {
                return change(&mut guitarist);
            }
            std::thread::sleep(Duration::from_micros(100));
        }
    }

    /// How many frames the engine has rendered.
    pub fn frame(&self) -> u64 {
        self.0.status.frame.load(Ordering::Acquire)
    }

    /// Fades the sound out and ends it.
    pub fn stop(&self) {
        self.0.status.stop.store(true, Ordering::Release);
    }

    /// Ends the sound once nothing is left to play and it has died away, and at the latest 30
    /// seconds after the last pluck.
    pub fn stop_when_quiet(&self) {
        self.0.status.stop_when_quiet.store(true, Ordering::Release);
    }

    /// Whether the sound has ended, so that the engine gives only silence.
    pub fn is_finished(&self) -> bool {
        self.0.status.finished.load(Ordering::Acquire)
    }

    pub(crate) fn parser(&self) -> &Parser {
        &self.0.parser
    }

    pub(crate) fn frame_at(&self, instant: Instant) -> u64 {
        self.0.status.clock.frame_at(instant)
    }

    pub(crate) fn react_within(&self, text: &str, files: Files) -> Result<String, RemoteError> {
        if text.len() > MAX_PACKET_BYTES {
            return Err(RemoteError::TooLarge);
        }
        let message = self.0.parser.parse(text)?;
        let frame = match message.time {
            Time::Now => 0,
            Time::At(seconds) => (seconds * f64::from(self.0.rate)).round() as u64,
            Time::After(seconds) => {
                self.frame_at(Instant::now() + Duration::from_secs_f64(seconds))
            }
        };
        let requests = message.actions.into_iter().map(|action| (frame, Request::Act(action)));
        Ok(self.submit(requests.collect(), files)?.unwrap_or_else(|| "ok".to_owned()))
    }

    /// Sends requests, each for its frame, all or none. Gives the lines that they asked for.
    pub(crate) fn submit(
        &self,
        requests: Vec<(u64, Request)>,
        files: Files,
    ) -> Result<Option<String>, RemoteError> {
        self.0.queue.submit(requests, |load| Ok(files.admit(load)?.read(self.0.rate)?))
    }
}
