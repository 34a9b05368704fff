//! What a file's name says about its note.

/// The marks of dynamics, a step apart. One step is one doubling of the guitar's `dynamics`.
const MARKS: [&str; 8] = ["ppp", "pp", "p", "mp", "mf", "f", "ff", "fff"];
/// The index of forte in `MARKS`. MIDI programs send it as velocity 96.
const FORTE: f64 = 5.0;
/// What sample libraries call the sounds that are not plain plucks.
const TECHNIQUES: &str = "bend hammer harmonic harmonics mute muted noise pop pull release scrape \
                          slap slide staccato vibrato";

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Label {
    pub string: Option<u8>,
    /// Counted from the nut, even with a capo.
    pub fret: Option<u8>,
    pub capo: u8,
    /// Whether the name gives a technique other than a plain pluck.
    pub has_technique: bool,
    /// Steps above forte.
    pub dynamic: Option<f64>,
}

impl Label {
    /// How many steps the named dynamic lies from forte, either way.
    pub fn steps_from_forte(&self) -> u8 {
        self.dynamic.map_or(0, |steps| steps.abs() as u8)
    }

    /// Reads names such as `string3-fret2-mf.wav`, `S3F2_v80.flac` and `Guitar.pp.sulG.A3.aif`.
    pub fn parse(name: &str) -> Self {
        let words = words(name);
        let mut label = Self::default();
        for (index, word) in words.iter().enumerate() {
            let next = words.get(index + 1).map_or("", String::as_str);
            let number = next.parse::<u8>().ok();
            let is_string = |number: &u8| (1..=12).contains(number);
            let after_short_string = index >= 2 && words[index - 2] == "s";
            match word.to_lowercase().as_str() {
                // An s without a fret after it may number sessions or samples.
                "s" if !words.get(index + 2).is_some_and(|word| word.starts_with(['f', 'F'])) => {}
                "string" | "str" | "s" if number.is_some() => {
                    label.string = number.filter(is_string)
                }
                "st" | "nd" | "rd" | "th" if index > 0 => {
                    let number = words[index - 1].parse::<u8>().ok();
                    match next {
                        "string" => label.string = number.filter(is_string),
                        "fret" => label.fret = number,
                        _ => {}
                    }
                }
                "fret" | "fr" if number.is_some() => label.fret = number,
                "f" if after_short_string && number.is_some() => label.fret = number,
                "capo" => label.capo = number.filter(|&fret| fret <= 12).unwrap_or(0),
                word if TECHNIQUES.split(' ').any(|it| it == word) => label.has_technique = true,
                "open" => label.fret = Some(0),
                "vel" | "velocity" | "v" => {
                    // Lower numbers are versions or layers, not velocities.
                    let velocity = number.filter(|velocity| (16..=127).contains(velocity));
                    let steps = velocity.map(|velocity| (f64::from(velocity) - 96.0) / 16.0);
                    label.dynamic = steps.or(label.dynamic);
                }
                // An f before an octave or a sharp is the note F.
                "f" if number
                    .is_some_and(|octave| (1..=7).contains(&octave) && next.len() == 1)
                    || ["#", "sharp"].contains(&next)
                    || word == "F" => {}
                "soft" => label.dynamic = Some(-3.0),
                "medium" => label.dynamic = Some(-1.0),
                "loud" | "hard" => label.dynamic = Some(1.0),
                "sula" => label.string = Some(5),
                "suld" => label.string = Some(4),
                "sulg" => label.string = Some(3),
                "sulb" => label.string = Some(2),
                word => {
                    let mark = MARKS.iter().position(|&mark| mark == word);
                    label.dynamic = mark.map(|mark| mark as f64 - FORTE).or(label.dynamic);
                }
            }
        }
        label.fret = label.fret.filter(|&fret| fret <= 36).map(|fret| fret + label.capo);
        label
    }
}

/// Splits the name, without its extension, into runs of letters, digits and sharps. All are lower
/// case, except an F that stands alone.
fn words(name: &str) -> Vec<String> {
    let is_extension = |end: &str| {
        [
            "wav", "wave", "flac", "ogg", "oga", "aif", "aiff", "aifc", "mp3", "m4a", "mp4",
            "opus", "webm", "caf",
        ]
        .contains(&end.to_lowercase().as_str())
    };
    let stem = name.rsplit_once('.').filter(|(_, end)| is_extension(end)).map_or(name, |p| p.0);
    let kind = |c: &char| (c.is_alphabetic(), c.is_ascii_digit(), *c == '#');
    let letters: Vec<char> = stem.chars().collect();
    letters
        .chunk_by(|a, b| kind(a) == kind(b))
        .filter(|run| kind(&run[0]) != (false, false, false))
        .map(|run| run.iter().collect::<String>())
        .map(|word| if word == "F" { word } else { word.to_lowercase() })
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_give_string_fret_and_dynamic() {
        for (name, string, fret, dynamic) in [
            ("string3-fret12.ogg", Some(3), Some(12), None),
            ("String 6/Fret_0 ff.WAV", Some(6), Some(0), Some(1.0)),
            ("S2F5_v80.flac", Some(2), Some(5), Some(-1.0)),
            ("5th string open.aiff", Some(5), Some(0), None),
            ("Guitar.pp.sulG.A3.aif", Some(3), None, Some(-4.0)),
            ("string1-F5.flac", Some(1), None, None),
            ("f#3 v2.mp3", None, None, None),
            ("e2_f.mp3", None, None, Some(0.0)),
            ("string2 open capo 3.m4a", Some(2), Some(3), None),
            ("f3.wav", None, None, None),
            ("string99.wav", None, None, None),
            ("s1.wav", None, None, None),
            ("40.flac", None, None, None),
        ] {
            let label = Label::parse(name);
            assert_eq!(
                (label.string, label.fret, label.dynamic),
                (string, fret, dynamic),
                "{name}"
            );
        }
    }
}
