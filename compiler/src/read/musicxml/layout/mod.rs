//! Lays the parts out as the voices of a sheet: one for each staff, with its own voices as layers.

mod bars;
mod lanes;
mod marks;

use std::collections::HashSet;

use fife_abc::{Diagnostic, SheetBuilder};

use super::draft::Part;
use super::form::Form;

/// `ids` are those of the voices so far. The first of all bears the tempo and the jumps.
pub fn write(
    part: Part,
    form: &Form,
    ids: &mut HashSet<String>,
    builder: &mut SheetBuilder,
) -> Result<(), Diagnostic> {
    let staves = lanes::staves(part.chords)?;
    let count = staves.len();
    for (index, staff) in staves.into_iter().enumerate() {
        let marks = marks::of_staff(&part.marks, &staff, index == 0, form, ids.is_empty());
        let id = if count > 1 {
            format!("{} {}", part.name, index + 1)
        } else {
            part.name.clone()
        };
        let others = (2..).map(|number| format!("{id} ({number})"));
        let id = [id.clone()]
            .into_iter()
            .chain(others)
            .find(|id| !ids.contains(id))
            .unwrap_or_default();
        let voice = builder.voice(&id, staff.span)?;
        builder.name_voice(voice, part.name.clone());
        bars::Writer { builder, voice }.staff(staff, marks, form, ids.is_empty())?;
        ids.insert(id);
    }
    Ok(())
}
