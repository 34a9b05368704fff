//! The senders' end of the queue to the audio thread. Senders lock each other out; the audio thread
//! takes no lock.

use crate::RemoteError;
use crate::engine::{Answer, Order, Status};
use crate::ledger::Ledger;
use crate::limits::{MAX_COMMANDS_AT_ONCE, MAX_LOADS_AT_ONCE};
use crate::performer::Play;
use rtrb::{Consumer, Producer};
use std::iter::repeat_n;
use std::sync::atomic::Ordering;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;
use tirando_guitar::protocol::{Action, Load, Loaded, Query};
use tirando_guitar::{Command, Player};

/// The audio thread cannot wake other threads, so they poll for answers: this often, this many times.
const POLL: Duration = Duration::from_millis(1);
const POLLS: u32 = 3000;
/// A MIDI message counts as this many commands, which is what a plain note becomes.
const COMMANDS_PER_MIDI: usize = 2;

/// One thing that a sender asks for.
#[derive(Debug)]
pub(crate) enum Request {
    Act(Action),
    Play(Play),
}

/// A part of the reply.
enum Line {
    Text(String),
    Value(Query),
    Loaded,
}

#[derive(Debug)]
pub(super) struct Queue {
    status: Arc<Status>,
    sender: Mutex<Sender>,
    /// Held while waiting for answers, which must not hold up other senders' notes.
    receiver: Mutex<Receiver>,
}

#[derive(Debug)]
struct Sender {
    orders: Producer<Order>,
    ledger: Ledger,
    /// The System Exclusive messages that the audio thread may still hold.
    lent: Vec<Arc<[u8]>>,
    guitars: usize,
}

#[derive(Debug)]
struct Receiver {
    answers: Consumer<Answer>,
    ticket: u64,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Queue {
    pub fn new(
        player: &Player,
        status: Arc<Status>,
        orders: Producer<Order>,
        answers: Consumer<Answer>,
    ) -> Self {
        let ledger = Ledger::new(player.rate(), player.vacancies());
        let sender = Sender { orders, ledger, lent: Vec::new(), guitars: player.guitars().len() };
        Self { status, sender: sender.into(), receiver: Receiver { answers, ticket: 0 }.into() }
    }

    /// Plays now, with room of its own that other messages cannot use up.
    pub fn play(&self, play: Play) -> Result<(), RemoteError> {
        self.send(vec![Order::Play { frame: 0, play }], MAX_COMMANDS_AT_ONCE)
    }

    pub fn submit(
        &self,
        requests: Vec<(u64, Request)>,
        read: impl Fn(Load) -> Result<Loaded, RemoteError>,
    ) -> Result<Option<String>, RemoteError> {
        let count = |is: fn(&Request) -> bool| requests.iter().filter(|(_, r)| is(r)).count();
        let loads = count(|request| matches!(request, Request::Act(Action::Load(_))));
        let reads = count(|request| matches!(request, Request::Act(Action::Read(_))));
        if loads > MAX_LOADS_AT_ONCE {
            return Err(RemoteError::TooManyLoads);
        }
        let mut receiver = (loads + reads > 0).then(|| lock(&self.receiver));
        let ticket = receiver.as_mut().map_or(0, |receiver| receiver.next_ticket());

        let (mut orders, mut lines) = (Vec::new(), Vec::new());
        for (frame, request) in requests {
            match request {
                Request::Play(play) => orders.push(Order::Play { frame, play }),
                Request::Act(Action::Apply(guitar, command)) => {
                    orders.push(Order::Play { frame, play: Play::Command(guitar, command) });
                }
                Request::Act(Action::Read(query)) => {
                    let (guitar, command) = (query.guitar(), query.command());
                    orders.push(Order::Read { ticket, guitar, command });
                    lines.push(Line::Value(query));
                }
                Request::Act(Action::Load(load)) => {
                    orders.push(Order::Install { ticket, sound: Box::new(read(load)?) });
                    lines.push(Line::Loaded);
                }
                Request::Act(Action::List(text)) => lines.push(Line::Text(text)),
                Request::Act(_) => {}
            }
        }
        self.send(orders, 0)?;

        let mut wait = || receiver.as_mut().map_or(Err(RemoteError::NoAnswer), |r| r.wait());
        let mut reply = Vec::new();
        for line in lines {
            match line {
                Line::Text(text) => reply.push(text.trim_end().to_owned()),
                Line::Value(query) => reply.push(query.answer(wait()?.value)),
                Line::Loaded => drop(wait()?),
            }
        }
        Ok((!reply.is_empty()).then(|| reply.join("\n")))
    }

    /// Puts all orders into the queue at once, or none.
    fn send(&self, orders: Vec<Order>, headroom: usize) -> Result<(), RemoteError> {
        let sender = &mut *lock(&self.sender);
        let now = self.status.frame.load(Ordering::Acquire);
        let chunk =
            sender.orders.write_chunk_uninit(orders.len()).or(Err(RemoteError::QueueFull))?;
        let is_panic = |order: &Order| matches!(order, Order::Play { frame, play: Play::Command(_, Command::Panic) } if *frame <= now);
        // A panic gets through a flood, and empties the queue if it reaches every guitar.
        let panics = orders.iter().filter(|order| is_panic(order)).count();
        let headroom = if panics == orders.len() { 2 * MAX_COMMANDS_AT_ONCE } else { headroom };
        let frames = orders.iter().flat_map(|order| match order {
            Order::Play { frame, play: Play::Command(..) } => repeat_n(*frame, 1),
            Order::Play { frame, .. } => repeat_n(*frame, COMMANDS_PER_MIDI),
            _ => repeat_n(0, 1),
        });
        sender.ledger.book(frames, now, headroom)?;
        if panics == orders.len() && panics == sender.guitars {
            sender.ledger.forget_waiting(now);
        }
        sender.lent.retain(|bytes| Arc::strong_count(bytes) > 1);
        for order in &orders {
            if let Order::Play { play: Play::SysEx(bytes), .. } = order {
                sender.lent.push(Arc::clone(bytes));
            }
        }
        chunk.fill_from_iter(orders);
        Ok(())
    }
}

impl Receiver {
    /// Discards unclaimed answers, and returns the ticket for the next request.
    fn next_ticket(&mut self) -> u64 {
        while self.answers.pop().is_ok() {}
        self.ticket += 1;
        self.ticket
    }

    fn wait(&mut self) -> Result<Answer, RemoteError> {
        for _ in 0..POLLS {
            let gone = self.answers.is_abandoned();
            while let Ok(answer) = self.answers.pop() {
                if answer.ticket == self.ticket {
                    return Ok(answer);
                }
            }
            if gone {
                break;
            }
            std::thread::sleep(POLL);
        }
        Err(RemoteError::NoAnswer)
    }
}
