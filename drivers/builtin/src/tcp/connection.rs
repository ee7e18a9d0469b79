//! Finds a peer, on a thread of its own so that the machine stays free to run and to stop.

use std::net::{Ipv4Addr, Ipv6Addr, SocketAddr, TcpListener, TcpStream};
use std::sync::{Arc, Weak};
use std::task::Waker;
use std::time::{Duration, Instant};
use std::{fmt, io, thread};

use crossbeam_channel::{Receiver, bounded};
use sicemu_driver_api::{Error, Result};

const RETRY_INTERVAL: Duration = Duration::from_millis(20);

pub(super) struct Endpoint {
    host: String,
    pub(super) port: u16,
}

impl Endpoint {
    /// `PORT`, `HOST:PORT` or `[IPV6]:PORT`. Without a host it is loopback.
    pub(super) fn parse(text: &str) -> Result<Endpoint> {
        let (host, port) = text.rsplit_once(':').unwrap_or(("", text));
        let port = port.parse().map_err(|_| {
            Error::new(format!("`{text}` does not end in a port from 0 to 65535")).with_help("write 5000, or HOST:5000")
        })?;
        let host =
            if host.is_empty() { Ipv4Addr::LOCALHOST.to_string() } else { host.trim_matches(['[', ']']).to_owned() };
        Ok(Endpoint { host, port })
    }
}

impl fmt::Display for Endpoint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Endpoint { host, port } = self;
        if host.contains(':') { write!(f, "[{host}]:{port}") } else { write!(f, "{host}:{port}") }
    }
}

/// A connection on its way.
pub(super) struct Setup {
    outcome: Receiver<Result<TcpStream>>,
    /// Where the thread is listening, until it has accepted.
    listener: Option<SocketAddr>,
    /// The thread stops calling once this is dropped.
    _interest: Arc<()>,
}

impl Setup {
    /// Also gives the address, whose port the host chooses if it is 0. The port is closed once a peer has come.
    pub(super) fn listen(endpoint: &Endpoint, waker: Waker) -> Result<(Setup, SocketAddr)> {
        let listener = TcpListener::bind((&*endpoint.host, endpoint.port)).map_err(|error| {
            let (cause, help) = match error.kind() {
                io::ErrorKind::AddrInUse => {
                    ("the port is in use".to_owned(), "choose another, or 0 for any that is free")
                }
                io::ErrorKind::PermissionDenied => ("permission denied".to_owned(), "choose a port above 1023"),
                _ => (error.to_string(), "name an address of this computer, or give the port alone"),
            };
            Error::new(format!("cannot listen at {endpoint}: {cause}")).with_help(help)
        })?;
        let address = listener.local_addr()?;
        let accept = move |_| {
            listener
                .accept()
                .map(|(stream, _)| stream)
                .map_err(|error| Error::new(format!("cannot accept a peer at {address}: {error}")))
        };
        Ok((Setup::start(accept, Some(address), waker)?, address))
    }

    pub(super) fn connect(endpoint: Endpoint, patience: Duration, waker: Waker) -> Result<Setup> {
        let started = Instant::now();
        let call = move |interest: Weak<()>| {
            loop {
                let (cause, help) = match TcpStream::connect((&*endpoint.host, endpoint.port)) {
                    Ok(stream) => return Ok(stream),
                    Err(error) if error.kind() != io::ErrorKind::ConnectionRefused => {
                        (error.to_string(), "check the name and the network")
                    }
                    Err(_) if started.elapsed() >= patience || interest.strong_count() == 0 => {
                        ("nothing listens there".to_owned(), "start the peer first, or give more seconds with retry=")
                    }
                    Err(_) => {
                        thread::sleep(RETRY_INTERVAL);
                        continue;
                    }
                };
                return Err(Error::new(format!("cannot connect to {endpoint}: {cause}")).with_help(help));
            }
        };
        Setup::start(call, None, waker)
    }

    fn start(
        find: impl FnOnce(Weak<()>) -> Result<TcpStream> + Send + 'static,
        listener: Option<SocketAddr>,
        waker: Waker,
    ) -> Result<Setup> {
        let ((found, outcome), interest) = (bounded(1), Arc::new(()));
        let watched = Arc::downgrade(&interest);
        thread::Builder::new().name("tcp".to_owned()).spawn(move || {
            // Nobody is listening if the run ended first.
            let _ = found.send(find(watched));
            waker.wake();
        })?;
        Ok(Setup { outcome, listener, _interest: interest })
    }

    pub(super) fn outcome(&mut self) -> Option<Result<TcpStream>> {
        self.outcome.try_recv().ok().inspect(|_| self.listener = None)
    }
}

/// Only a peer ends the wait of the thread that listens, and so frees the port.
impl Drop for Setup {
    fn drop(&mut self) {
        if let Some(mut address) = self.listener.filter(|_| self.outcome.is_empty()) {
            // Windows cannot connect to "any address".
            if address.ip().is_unspecified() {
                address.set_ip(if address.is_ipv4() { Ipv4Addr::LOCALHOST.into() } else { Ipv6Addr::LOCALHOST.into() });
            }
            let _ = TcpStream::connect_timeout(&address, RETRY_INTERVAL);
        }
    }
}
