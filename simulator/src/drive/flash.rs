//! The parameters' flash memory: `SV` fills it, `LD` reads it back, and `RS` goes back to the factory's values.

use super::Drive;
use super::name::Name::*;
use super::parameters::Parameters;
use super::reference::NextMotion;
use crate::{EventKind, Fault, MILLISECOND, Micros};

/// The Command Reference says a few hundred milliseconds.
const SAVE_TIME: Micros = 200 * MILLISECOND;

impl Drive {
    /// Takes the parameters that it has been given for those that it woke up with.
    pub fn finish_power_on(&mut self) {
        self.flash = self.parameters.saved();
        self.activate_modulo();
        self.change(Drive::start_unasked);
    }

    pub(super) fn save(&mut self) -> Result<(), Fault> {
        self.check_database()?;
        self.flash = self.parameters.saved();
        self.delay = Some(self.now.saturating_add(SAVE_TIME));
        self.log(EventKind::Motor, |_| "the parameters are saved".to_owned());
        Ok(())
    }

    pub(super) fn load_saved(&mut self) -> Result<(), Fault> {
        self.log(EventKind::Motor, |_| "the saved parameters are loaded".to_owned());
        self.replace_parameters(&self.flash.clone());
        Ok(())
    }

    pub(super) fn reset(&mut self) -> Result<(), Fault> {
        self.log(EventKind::Motor, |_| "the parameters are reset to the factory's".to_owned());
        self.replace_parameters(&Parameters::factory(self.dialect()));
        Ok(())
    }

    /// Each parameter that changes is then put into effect as if it had been written.
    fn replace_parameters(&mut self, new: &Parameters) {
        let mut keys = [self.parameters.written(), new.written()].concat();
        keys.sort();
        keys.dedup();
        keys.retain(|&(name, index)| {
            self.parameters.get(name, index) != new.get(name, index) || new.was_written(name, index)
        });
        keys.iter().for_each(|&(name, index)| self.parameters.store(name, index, new.get(name, index)));
        (self.signals.simulated_speed, self.signals.simulated_volts, self.recorder) = (None, None, None);
        self.change(Drive::apply_settings);
        // These are commands or readings, and no settings.
        keys.retain(|(name, _)| !matches!(name, BT | MO | TM | TW));
        for (name, index) in keys.into_iter().chain([OP, PX, PY, MI].map(|name| (name, 0))) {
            (self.behaviour(name).write)(self, index, new.get(name, index));
        }
        self.reference.next = NextMotion::Nothing;
    }
}
