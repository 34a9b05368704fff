//! Rounds an instrument's values to the precision of the measurements, so that its file is
//! readable.

use tirando_guitar::Instrument;

pub(crate) fn round(instrument: &mut Instrument) {
    tenths([&mut instrument.pluck.step_db, &mut instrument.pluck.step_brightness_db]);
    let body = &mut instrument.body;
    for mode in body.resonators.iter_mut().chain(&mut body.modes) {
        tenths([&mut mode.hertz, &mut mode.level_db]);
        figures([&mut mode.decay_seconds]);
    }
    body.side.iter_mut().for_each(|echo| figures([&mut echo.seconds, &mut echo.gain]));
    for mode in instrument.bridge.iter_mut().flat_map(|bridge| &mut bridge.modes) {
        figures([&mut mode.hertz, &mut mode.bandwidth_hertz, &mut mode.admittance]);
    }
    for band in body.noise.iter_mut().chain(&mut body.room.noise) {
        tenths([&mut band.hertz, &mut band.level_db]);
        figures([&mut band.octaves, &mut band.decay_seconds]);
    }
    for string in &mut instrument.strings {
        tenths([&mut string.tension_cents]);
        for note in &mut string.notes {
            tenths(
                note.partials_db
                    .iter_mut()
                    .chain(&mut note.knock_db)
                    .chain(&mut note.resonators_db),
            );
            tenths([&mut note.tuning_cents]);
            figures(&mut note.excitation);
            figures([
                &mut note.inharmonicity,
                &mut note.detune_cents,
                &mut note.in_mix,
                &mut note.pluck_point,
            ]);
            for decay in [&mut note.horizontal, &mut note.vertical] {
                figures(decay.partial_seconds.iter_mut().chain([&mut decay.seconds]));
                figures([&mut decay.linear_loss, &mut decay.square_loss]);
            }
        }
    }
}

fn tenths<'a>(values: impl IntoIterator<Item = &'a mut f32>) {
    values.into_iter().for_each(|value| *value = (*value * 10.0).round() / 10.0);
}

/// Three significant figures.
fn figures<'a>(values: impl IntoIterator<Item = &'a mut f32>) {
    values.into_iter().for_each(|value| *value = format!("{value:.2e}").parse().unwrap_or(*value));
}
