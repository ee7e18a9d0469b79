//! `xonxoff`: flow control. The other end stops the output with Ctrl-S, and lets it go on with Ctrl-Q.

use sicemu_driver_api::{Host, Message, Module, Open, OptionSpec, Prologue, Queues, Result, Settings};

const XON: u8 = 0x11;
const XOFF: u8 = 0x13;

const STOPPED: OptionSpec<bool> = OptionSpec::flag("stopped", "send nothing before the first XON", false);

pub(crate) struct XonXoff {
    is_stopped: bool,
}

impl Open for XonXoff {
    fn prologue() -> Prologue {
        Prologue::module("xonxoff", "obeys XOFF and XON in the input").option(STOPPED).live()
    }

    fn open(settings: &Settings, _: &mut dyn Host) -> Result<Self> {
        Ok(XonXoff { is_stopped: settings.get(STOPPED)? })
    }
}

impl Module for XonXoff {
    fn up(&mut self, message: Message, queues: &mut dyn Queues, _: &mut dyn Host) -> Result<()> {
        let is_signal = |byte: &u8| matches!(*byte, XON | XOFF);
        match message {
            Message::Data(bytes) => {
                self.is_stopped =
                    bytes.iter().rfind(|byte| is_signal(byte)).map_or(self.is_stopped, |&last| last == XOFF);
                bytes.split(is_signal).for_each(|piece| queues.up(Message::Data(piece)));
            }
            other => queues.up(other),
        }
        Ok(())
    }

    fn can_put(&self) -> Result<bool> {
        Ok(!self.is_stopped)
    }
}
