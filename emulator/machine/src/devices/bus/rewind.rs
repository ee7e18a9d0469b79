//! Takes the ports and the cache back in time. The devices behind them stay where they are.

use std::collections::BTreeMap;

use super::Bus;
use crate::devices::future::Future;
use crate::devices::port::Port;
use crate::devices::storage::Storage;
use crate::log::Entry;
use crate::{Cycles, DeviceCode};

/// A rough figure for a buffer's own fields and its places in the cache's tables.
const BUFFER_WEIGHT: usize = 128;

/// All but the bytes in the cache.
pub(crate) struct BusSnapshot {
    ports: Vec<(DeviceCode, Port)>,
    storage: Storage,
    output_allowance: u64,
    /// What it takes of the host's memory.
    pub(crate) weight: usize,
}

impl Bus {
    pub(crate) fn snapshot(&mut self) -> BusSnapshot {
        let ports: Vec<_> = self.each_port().map(|(code, port)| (code, port.clone())).collect();
        let weight =
            ports.iter().map(|(_, port)| port.weight()).sum::<usize>() + BUFFER_WEIGHT * self.cache_bytes().count();
        BusSnapshot { ports, storage: self.storage.without_bytes(), output_allowance: self.output_allowance, weight }
    }

    /// The caller fills in [`Bus::cache_bytes`].
    pub(crate) fn restore(&mut self, snapshot: &BusSnapshot) {
        self.ports.iter_mut().filter(|port| port.is_known()).for_each(|port| *port = Port::default());
        snapshot.ports.iter().for_each(|(code, port)| self.port(*code).clone_from(port));
        (self.storage, self.output_allowance) = (snapshot.storage.clone(), snapshot.output_allowance);
    }

    pub(crate) fn cache_bytes(&mut self) -> impl Iterator<Item = &mut Vec<u8>> {
        self.storage.bytes_mut()
    }

    pub(crate) fn set_repeating(&mut self, is_repeating: bool) {
        self.services.outside.is_repeating = is_repeating;
    }

    /// Drops a future that is `length` long. Input that was read since will be read again, and output stays written.
    ///
    /// Gives the devices that keep such output, with its length. The error is a device that cannot go on from here.
    pub(crate) fn give_up_future(&mut self, length: Cycles) -> Result<Vec<(DeviceCode, usize)>, DeviceCode> {
        let mut futures: BTreeMap<DeviceCode, Future> = BTreeMap::new();
        for (entry, bytes) in self.log().into_iter().flat_map(|log| log.future()) {
            if let Entry::Answer { device, request, outcome: Ok(reply) } = entry {
                futures.entry(DeviceCode(device)).or_default().note(request, reply, bytes);
            }
        }
        let mut kept = Vec::new();
        for (&code, future) in &futures {
            let (port, attachment) = (&self.ports[code.index()], &self.services.attachments[code.index()]);
            if attachment.as_ref().is_some_and(|attachment| future.is_lasting(port, attachment)) {
                return Err(code);
            }
            kept.extend(Some((code, future.output(port))).filter(|&(_, count)| count > 0));
        }
        self.keep_log().drop_future();
        for (code, future) in futures {
            if let Some(attachment) = &mut self.services.attachments[code.index()] {
                future.hand_over(length, &self.ports[code.index()], attachment);
            }
        }
        Ok(kept)
    }

    /// Closes the devices that no port knows of, such as those opened in a future that has been given up.
    pub(super) fn close_strays(&mut self, now: Cycles) {
        for code in (0..=u8::MAX).map(DeviceCode) {
            if self.services.attachments[code.index()].as_ref().is_some_and(|attachment| attachment.is_open()) {
                // The run has no use for them, so their errors are not its errors.
                let _ = self.services.for_call(code, now).with_device(|device, host| device.close(host));
            }
        }
    }
}
