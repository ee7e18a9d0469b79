//! `tcp`: one connection, made or accepted on another thread while the program starts.

mod connection;

use std::io::{self, Write};
use std::net::{Shutdown, TcpStream};
use std::time::{Duration, Instant};

use sicemu_driver_api::{
    CharDriver, Control, ControlCommand, Error, Host, Input, Open, OptionSpec, Prologue, Readiness, Result, Settings,
};

use crate::feed::Feed;
use connection::{Endpoint, Setup};

const LISTEN: OptionSpec<String> =
    OptionSpec::text("listen", "wait for a peer at [ADDRESS:]PORT; 0 is any free port", "");
const CONNECT: OptionSpec<String> = OptionSpec::text("connect", "call the peer at [HOST:]PORT", "");
const RETRY: OptionSpec<u64> =
    OptionSpec::number("retry", "seconds to keep calling a peer that is not there", 5, 0, 3600);

const END_OUTPUT: ControlCommand = ControlCommand { code: 3, summary: "end the output, and go on reading" };

/// How often a write that the peer holds up looks whether the run has been stopped.
const WRITE_PATIENCE: Duration = Duration::from_millis(200);

/// So much fits in any peer's buffer. More may still be on this side when the run ends.
const SENT_AT_ONCE: usize = 16 << 10;
const LINGER_IN_SILENCE: Duration = Duration::from_secs(3);
const LONGEST_LINGER: Duration = Duration::from_secs(60);

enum Link {
    Coming(Setup),
    Up(TcpStream, Feed),
    Failed(Error),
}

pub(crate) struct Tcp {
    link: Link,
    /// What messages call it.
    name: String,
    has_ended_output: bool,
    sent: usize,
}

impl Tcp {
    /// `None` until there is a peer.
    fn connected(&mut self, host: &mut dyn Host) -> Result<Option<(&mut TcpStream, &mut Feed)>> {
        if let Link::Coming(setup) = &mut self.link
            && let Some(outcome) = setup.outcome()
        {
            self.link = outcome.and_then(|stream| Ok(start(stream, host)?)).unwrap_or_else(Link::Failed);
        }
        match &mut self.link {
            Link::Coming(_) => Ok(None),
            Link::Up(stream, feed) => Ok(Some((stream, feed))),
            Link::Failed(error) => Err(error.clone()),
        }
    }

    /// Tries `action` until there is a peer and it has room.
    fn send<T>(&mut self, host: &mut dyn Host, mut action: impl FnMut(&mut TcpStream) -> io::Result<T>) -> Result<T> {
        use io::ErrorKind::{Interrupted, TimedOut, WouldBlock};
        loop {
            let (at_most, reason) = match self.connected(host)?.map(|(stream, _)| action(stream)) {
                None => (Duration::MAX, "there is no peer"),
                Some(Ok(result)) => return Ok(result),
                Some(Err(error)) if matches!(error.kind(), Interrupted | TimedOut | WouldBlock) => {
                    (Duration::ZERO, "the peer is not reading")
                }
                Some(Err(error)) if is_hang_up(&error) => {
                    return Err(Error::new(format!(
                        "cannot write to {}: the peer has closed the connection",
                        self.name
                    ))
                    .with_help("let the peer read all that is sent, or stop writing at the end of input"));
                }
                Some(Err(error)) => return Err(Error::new(format!("cannot write to {}: {error}", self.name))),
            };
            host.wait(at_most).map_err(|_| Error::new(format!("output to {} was dropped: {reason}", self.name)))?;
        }
    }
}

fn start(stream: TcpStream, host: &dyn Host) -> io::Result<Link> {
    // The machine batches already, and a short reply should not wait for more.
    stream.set_nodelay(true)?;
    stream.set_write_timeout(Some(WRITE_PATIENCE))?;
    let incoming = stream.try_clone()?;
    Ok(Link::Up(stream, Feed::start(|| Ok(incoming), host.waker())?))
}

fn is_hang_up(error: &io::Error) -> bool {
    use io::ErrorKind::{BrokenPipe, ConnectionAborted, ConnectionReset, NotConnected};
    matches!(error.kind(), BrokenPipe | ConnectionAborted | ConnectionReset | NotConnected)
}

/// The endpoint, and whether it is one to listen at.
fn endpoint(settings: &Settings) -> Result<(Endpoint, bool)> {
    match (settings.given("listen"), settings.given("connect")) {
        (Some(text), None) => Ok((Endpoint::parse(text)?, true)),
        (None, Some(text)) => match Endpoint::parse(text)? {
            Endpoint { port: 0, .. } => {
                Err(Error::new("no peer can be at port 0").with_help("give the port at which it listens"))
            }
            endpoint => Ok((endpoint, false)),
        },
        _ => Err(Error::new("the tcp driver takes either listen= or connect=")
            .with_help("write tcp:listen=5000 on one machine, and tcp:connect=5000 on the other")),
    }
}

impl Open for Tcp {
    fn prologue() -> Prologue {
        let prologue = Prologue::character("tcp", "one TCP connection; a port alone means this computer");
        prologue.option(LISTEN).option(CONNECT).option(RETRY).control(END_OUTPUT).live().example("listen=0")
    }

    fn validate(settings: &Settings) -> Result<()> {
        endpoint(settings).map(drop)
    }

    fn open(settings: &Settings, host: &mut dyn Host) -> Result<Self> {
        let (setup, name) = match endpoint(settings)? {
            (endpoint, true) => {
                let (setup, address) = Setup::listen(&endpoint, host.waker())?;
                if endpoint.port == 0 || !address.ip().is_loopback() {
                    host.log(&format!("listening at {address}"));
                }
                (setup, address.to_string())
            }
            (endpoint, false) => {
                let name = endpoint.to_string();
                (Setup::connect(endpoint, Duration::from_secs(settings.get(RETRY)?), host.waker())?, name)
            }
        };
        Ok(Tcp { link: Link::Coming(setup), name, has_ended_output: false, sent: 0 })
    }
}

impl CharDriver for Tcp {
    fn ready(&mut self, host: &mut dyn Host) -> Result<Readiness> {
        let is_waiting = self.connected(host)?.is_none_or(|(_, feed)| feed.is_waiting());
        Ok(if is_waiting { Readiness::Waiting } else { Readiness::Ready })
    }

    fn read(&mut self, buffer: &mut [u8], host: &mut dyn Host) -> Result<Input> {
        match self.connected(host)?.map_or(Ok(Input::Pending), |(_, feed)| feed.read(buffer)) {
            Err(error) if is_hang_up(&error) => Ok(Input::End),
            outcome => outcome.map_err(|error| Error::new(format!("cannot read from {}: {error}", self.name))),
        }
    }

    fn write(&mut self, bytes: &[u8], host: &mut dyn Host) -> Result<usize> {
        if self.has_ended_output {
            return Err(Error::refusal("the program has ended this connection's output with command 3"));
        }
        self.send(host, |stream| stream.write(bytes)).inspect(|count| self.sent = self.sent.saturating_add(*count))
    }

    fn control(&mut self, _: Control, host: &mut dyn Host) -> Result<()> {
        self.has_ended_output = true;
        self.send(host, |stream| {
            stream.shutdown(Shutdown::Write).or_else(|error| if is_hang_up(&error) { Ok(()) } else { Err(error) })
        })
    }

    fn close(&mut self, host: &mut dyn Host) -> Result<()> {
        let Link::Up(stream, feed) = &mut self.link else { return Ok(()) };
        // A shutdown fails only if the peer has gone first. The second ends the thread that reads.
        let _ = stream.shutdown(Shutdown::Write);
        if self.sent > SENT_AT_ONCE && !linger(feed, host) {
            host.log(&format!("the peer has not closed {}, so it may not have read all of the output", self.name));
        }
        let _ = stream.shutdown(Shutdown::Read);
        Ok(())
    }
}

/// Waits for the peer to close, and says whether it did. If it spoke to a closed socket, unsent output would be lost.
fn linger(feed: &mut Feed, host: &mut dyn Host) -> bool {
    let (start, mut unwanted) = (Instant::now(), [0; 4096]);
    let mut last_heard = start;
    while start.elapsed() < LONGEST_LINGER {
        let at_most = match feed.read(&mut unwanted) {
            Ok(Input::Pending) => LINGER_IN_SILENCE.checked_sub(last_heard.elapsed()),
            Ok(Input::Bytes(_)) => {
                last_heard = Instant::now();
                Some(Duration::ZERO)
            }
            _ => return true,
        };
        if at_most.is_none_or(|at_most| host.wait(at_most).is_err()) {
            break;
        }
    }
    false
}
