//! Tells a file's format from its content.

use super::{Format, archive, guitar_pro, midi, plain_text, skini};

impl Format {
    /// Tells the format from a file's content. A damaged file still has its format, so that its
    /// reader can name the damage.
    ///
    /// ```
    /// use tirando_notation::Format;
    ///
    /// assert_eq!(Format::detect(b"NoteOn 0.5 1 60 100"), Some(Format::Skini));
    /// assert_eq!(Format::detect(b"0 /string6/pluck"), Some(Format::ControlScript));
    /// assert_eq!(Format::detect(b"Dear diary"), None);
    /// ```
    pub fn detect(bytes: &[u8]) -> Option<Self> {
        let holds = |name: &[u8]| bytes.windows(name.len()).any(|window| window == name);
        if midi::start(bytes).is_some() {
            Some(Self::Midi)
        } else if guitar_pro::is_marked(bytes) {
            Some(Self::GuitarPro)
        } else if !bytes.starts_with(archive::MAGIC) {
            Self::of_text(&tirando_guitar::decode_text(bytes))
        } else if holds(b"score.gpif") || holds(b"Content/") {
            Some(Self::GuitarPro)
        } else if holds(b".mscx") || holds(b"[Content_Types].xml") {
            // MuseScore's own files and office documents are zipped XML too.
            None
        } else {
            (holds(b".xml") || holds(b"musicxml")).then_some(Self::MusicXml)
        }
    }

    fn of_text(text: &str) -> Option<Self> {
        let tagged = |names: &[&str]| {
            text.trim_start().starts_with('<') && names.iter().any(|name| text.contains(name))
        };
        if tagged(&["score-partwise", "score-timewise"]) {
            Some(Self::MusicXml)
        } else if tagged(&["<GPIF"]) {
            Some(Self::GuitarPro)
        } else if text.contains("<CsScore") || text.lines().any(is_csound_note) {
            Some(Self::Csound)
        } else if text.lines().any(skini::is_message) {
            Some(Self::Skini)
        } else if tirando_guitar::script::looks_like_script(text) {
            // `/G /C` are chords between bar lines.
            let page =
                text.trim_start().starts_with('/').then(|| plain_text::format(text)).flatten();
            page.or(Some(Self::ControlScript))
        } else {
            plain_text::format(text)
        }
    }
}

fn is_csound_note(line: &str) -> bool {
    let fields = line.trim_start().strip_prefix('i').unwrap_or_default().split_whitespace();
    fields.take(3).filter(|field| field.parse::<f64>().is_ok()).count() == 3
}
