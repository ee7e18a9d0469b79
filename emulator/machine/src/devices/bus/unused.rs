//! Keeps an old output file from passing for a new one.

use sicemu_isa::Diagnostic;

use super::Bus;
use crate::DeviceCode;

impl Bus {
    pub(crate) fn warn_of_unused(&mut self) {
        let warnings: Vec<_> = match self.services.is_replaying_file() {
            true => self.codes().into_iter().filter_map(|code| self.note_on_dropped_output(code)).collect(),
            false => self.attached.iter().filter_map(|&code| self.warning_if_unused(code)).collect(),
        };
        warnings.iter().for_each(|warning| self.notify(warning));
    }

    fn warning_if_unused(&self, code: DeviceCode) -> Option<Diagnostic> {
        let port = &self.ports[code.index()];
        let spec = self.services.spec(code).filter(|_| !port.is_used())?;
        let warning = Diagnostic::warning(format!("the program never read or wrote device {code}"));
        let file =
            spec.writable_file().filter(|_| !spec.may_overwrite && !spec.writes_at_once() && port.cursor.is_none());
        Some(file.into_iter().fold(warning, |warning, path| {
            let state = if path.exists() { "is as it was before this run" } else { "does not exist" };
            warning.detail("note", format!("{} {state}", path.display()))
        }))
    }

    fn note_on_dropped_output(&self, code: DeviceCode) -> Option<Diagnostic> {
        let (port, attachment) = (&self.ports[code.index()], &self.services.attachments[code.index()]);
        let note = Diagnostic::note(format!("the replay did not write to device {code}"));
        match attachment.as_ref().map(|attachment| attachment.outlet.is_some()) {
            _ if port.stats.bytes_written == 0 => None,
            Some(true) if port.cursor.is_none() => None,
            None if port.cursor.is_none() => Some(note.help(format!("to see its output, add --dev {code}=out.txt"))),
            _ => Some(note.detail("note", "disks, tapes, connections and files that may be read are left as they are")),
        }
    }
}
