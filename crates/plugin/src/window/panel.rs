//! The window's layout, from top to bottom.

use super::editor::Editor;
use super::widgets::{self, ACCENT, BACKGROUND, DIM, TEXT, WARNING};
use super::{fretboard, presets};
use crate::parameters::Parameter;
use egui::{Align, Button, CentralPanel, ComboBox, Layout, RichText, Ui, vec2};
use egui_baseview::baseview::HandlerError;
use egui_baseview::{App, Frame, KeyCapture};
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;
use tirando_guitar::Instrument;
use tirando_midi::Guitarist;
use tirando_midi::fingering::neck::pitch_name;

const REPAINT: Duration = Duration::from_millis(33);
const METER_FALL_DB_PER_SECOND: f32 = 30.0;
const GAP: f32 = 8.0;

pub struct Panel {
    editor: Editor,
    level_db: f32,
    pressed: Option<(usize, u8)>,
    /// The height of all that is under the fretboard, as it was last drawn.
    controls_height: f32,
}

impl App for Panel {
    fn build(&mut self, context: egui::Context, frame: &mut Frame) -> Result<(), HandlerError> {
        // The space bar and other shortcuts stay with the host.
        frame.set_key_capture(KeyCapture::IgnoreAll);
        #[cfg(target_os = "linux")]
        super::keys::stop_listening(frame.baseview_window())?;
        context.set_theme(egui::Theme::Dark);
        context.all_styles_mut(|style| {
            style.visuals.widgets.inactive.fg_stroke.color = TEXT;
            style.visuals.selection.bg_fill = ACCENT;
            style.visuals.selection.stroke.color = BACKGROUND;
            style.spacing.item_spacing = vec2(GAP, 5.0);
            style.spacing.button_padding = vec2(7.0, 4.0);
            style.interaction.selectable_labels = false;
        });
        Ok(())
    }

    fn ui(&mut self, ui: &mut Ui, _window: &mut Frame) {
        // If this fails, as it does while the host's window is hidden, the next frame tries again.
        #[cfg(target_os = "linux")]
        let _ = super::keys::return_focus(_window.baseview_window());
        let frame = egui::Frame::NONE.fill(BACKGROUND).inner_margin(14);
        CentralPanel::default().frame(frame).show(ui, |ui| {
            ui.horizontal(|ui| self.header(ui));
            ui.add_space(GAP);
            let height = (ui.available_height() - self.controls_height).max(90.0);
            fretboard::show(ui, &self.editor, height, &mut self.pressed);
            let controls = ui.vertical(|ui| {
                ui.add_space(GAP);
                ui.horizontal(|ui| self.knobs(ui));
                ui.add_space(GAP);
                ui.horizontal(|ui| self.menus(ui));
                ui.add_space(GAP);
                self.keys(ui);
            });
            self.controls_height = controls.response.rect.height() + GAP;
        });
        ui.ctx().request_repaint_after(REPAINT);
    }
}

impl Panel {
    pub fn new(editor: Editor) -> Self {
        editor.shared.readout.peak.store(0, Relaxed);
        Self { editor, level_db: f32::MIN, pressed: None, controls_height: 300.0 }
    }

    fn header(&mut self, ui: &mut Ui) {
        let editor = &self.editor;
        ui.label(RichText::new("Tirando").size(24.0).color(ACCENT));
        ui.add_space(GAP);
        let current = presets::all().find(|preset| presets::is_current(preset.1, editor));
        let menu = ComboBox::from_id_salt("preset").width(170.0).height(400.0);
        menu.selected_text(current.map_or("Presets", |preset| preset.0)).show_ui(ui, |ui| {
            for (name, settings) in presets::all() {
                if ui.selectable_label(presets::is_current(settings, editor), name).clicked() {
                    presets::apply(settings, editor);
                }
            }
        });
        self.instrument(ui);
        if ui.button("Open instrument…").clicked() {
            editor.choose_file();
        }
        let peak = f32::from_bits(editor.shared.readout.peak.swap(0, Relaxed));
        let fall_db = METER_FALL_DB_PER_SECOND * ui.input(|input| input.stable_dt);
        self.level_db = (20.0 * peak.log10()).max(self.level_db - fall_db);
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            widgets::meter(ui, self.level_db)
        });
    }

    /// One menu for the built-in instruments and the user's own.
    fn instrument(&self, ui: &mut Ui) {
        let (editor, shared) = (&self.editor, &self.editor.shared);
        let own = shared.with_instrument(|it| it.map(|it| format!("{} (file)", it.name)));
        let playing_own = own.as_deref().filter(|_| shared.get(Parameter::InstrumentFile) > 0.0);
        let current =
            playing_own.unwrap_or(Instrument::BUILTIN[shared.get(Parameter::Instrument) as usize]);
        let menu = ComboBox::from_id_salt("instrument").width(140.0).height(400.0).truncate();
        let show = |ui: &mut Ui| {
            for (&name, index) in Instrument::BUILTIN.iter().zip(0..) {
                if ui.selectable_label(name == current, name).clicked() {
                    editor.set(Parameter::Instrument, index.into());
                    editor.set(Parameter::InstrumentFile, 0.0);
                }
            }
            if own.as_ref().is_some_and(|own| ui.selectable_label(own == current, own).clicked()) {
                editor.set(Parameter::InstrumentFile, 1.0);
            }
        };
        ui.allocate_ui(vec2(140.0, 24.0), |ui| menu.selected_text(current).show_ui(ui, show));
    }

    fn knobs(&self, ui: &mut Ui) {
        use Parameter::*;
        let knobs =
            [PluckPoint, Brightness, Damping, Variation, FingerNoise, Drive, Width, Room, Level];
        let width = (ui.available_width() + GAP) / knobs.len() as f32 - GAP;
        for parameter in knobs {
            let applies = parameter != Drive || self.editor.shared.get(Amp) > 0.0;
            ui.add_enabled_ui(applies, |ui| widgets::knob(ui, &self.editor, parameter, width));
        }
    }

    fn menus(&self, ui: &mut Ui) {
        use Parameter::*;
        let menus = [Mode, Pattern, Tuning, Capo, Position, String, Amp, Pickup, KeySwitches];
        let width = (ui.available_width() + GAP) / menus.len() as f32 - GAP;
        for parameter in menus {
            let last = match parameter {
                String => self.editor.shared.readout.strings.load(Relaxed),
                _ => parameter.describe().max as u32,
            };
            let values = match parameter {
                // Off, the default, and the bottom and the top of an 88-key keyboard.
                KeySwitches => vec![-1.0, 10.0, 21.0, 91.0],
                _ => (0..=last).map(f64::from).collect(),
            };
            let applies = parameter != Pattern || self.editor.shared.is_strumming();
            ui.add_enabled_ui(applies, |ui| {
                widgets::menu(ui, &self.editor, parameter, &values, width)
            });
        }
    }

    /// The key switches, which can be clicked, and the keys that strum.
    fn keys(&self, ui: &mut Ui) {
        let shared = &self.editor.shared;
        let (first, techniques) = (shared.get(Parameter::KeySwitches), shared.techniques());
        ui.horizontal_wrapped(|ui| {
            ui.spacing_mut().item_spacing = vec2(5.0, 5.0);
            for (index, (_, name)) in Guitarist::key_switches().enumerate() {
                let key = pitch_name(first as f32 + index as f32);
                let text = if first < 0.0 { name.to_owned() } else { format!("{key}  {name}") };
                if ui.add(Button::new(text).selected(techniques.has(index))).clicked() {
                    self.editor.trigger_key_switch(index);
                }
            }
        });
        if shared.is_strumming() {
            let keys = Guitarist::strum_keys().map(|(key, name)| {
                format!("{} {}", pitch_name(key.into()), name.to_lowercase()).replace(' ', "\u{a0}")
            });
            let keys = keys.collect::<Vec<_>>().join(",  ");
            ui.colored_label(DIM, format!("Hold a chord below C5. Play it with {keys}."));
        }
        if let Some(error) = self.editor.error() {
            ui.colored_label(WARNING, error);
        }
    }
}
