//! Files that were written to a pipe, or whose recorder was interrupted.

use std::process::Command;

use tirando_fit::Recording;

use crate::files::wav;

/// Three samples of 16 bits, big-endian.
const DATA: &[u8] = &[0x40, 0, 0xC0, 0, 0x20, 0];
const SAMPLES: [f64; 3] = [0.5, -0.5, 0.25];

fn samples(bytes: &[u8]) -> Vec<f64> {
    Recording::decode(bytes).unwrap().samples().to_vec()
}

#[test]
fn caf_without_a_length_is_read() {
    let format = [0_u32, 2, 1, 1, 16].map(u32::to_be_bytes);
    let header = |size: i64| {
        let start = b"caff\0\x01\0\0desc\0\0\0\0\0\0\0\x20";
        let rate = 8000_f64.to_be_bytes();
        [start, &rate[..], b"lpcm", format.as_flattened(), b"data", &size.to_be_bytes(), &[0; 4]]
            .concat()
    };
    for size in [10, -1, 4] {
        assert_eq!(samples(&[&header(size), DATA].concat()), SAMPLES, "{size}");
    }
    // As libsndfile writes to a pipe.
    assert_eq!(samples(&[&header(4), &header(4), DATA, &header(10)].concat()), SAMPLES);
    assert!(Recording::decode(&[&header(100_000), DATA].concat()).is_err());
}

#[test]
fn aiff_without_a_length_is_read() {
    let format = b"AIFFCOMM\0\0\0\x12\0\x01\0\0\0\0\0\x10\x40\x0b\xfa\0\0\0\0\0\0\0SSND";
    // Those of ffmpeg, libsndfile and SoX.
    for size in [0, 8, 0x7f00_0008].map(u32::to_be_bytes) {
        assert_eq!(samples(&[b"FORM", &size[..], format, &size, &[0; 8], DATA].concat()), SAMPLES);
    }
}

#[test]
fn rf64_without_a_length_is_read() {
    let plain = wav(1, 1, 2, &[]);
    for filler in [0, 0xff] {
        let start = b"RF64\xff\xff\xff\xffWAVEds64\x1c\0\0\0";
        let chunks = &plain[12..plain.len() - 4];
        let data = [0, 0x40, 0, 0xC0, 0, 0x20];
        assert_eq!(
            samples(&[start, &[filler; 28][..], chunks, &[0xff; 4], &data].concat()),
            SAMPLES
        );
    }
}

/// The layout of Chromium's `MediaRecorder`: no duration, no cues, and no size for the segment or
/// for its clusters.
#[test]
fn webm_as_browsers_write_it_is_read() {
    let element = |id: &[u8], body: &[u8]| [id, &[0x80 | body.len() as u8], body].concat();
    let unknown = b"\x01\xff\xff\xff\xff\xff\xff\xff";
    let audio = [
        element(b"\xb5", &8000_f32.to_be_bytes()),
        element(b"\x9f", &[1]),
        element(b"\x62\x64", &[16]),
    ];
    let track = [
        element(b"\xd7", &[1]),
        element(b"\x73\xc5", &[1]),
        element(b"\x83", &[2]),
        element(b"\x86", b"A_PCM/INT/BIG"),
        element(b"\xe1", &audio.concat()),
    ];
    let programs = [element(b"\x4d\x80", b"test"), element(b"\x57\x41", b"test")];
    let block = element(b"\xa3", &[b"\x81\0\0\x80", DATA].concat());
    let cluster = [b"\x1f\x43\xb6\x75", &unknown[..], &element(b"\xe7", &[0]), &block].concat();
    let file = |segment_size: &[u8]| {
        let parts = [
            &element(b"\x1a\x45\xdf\xa3", &element(b"\x42\x82", b"webm"))[..],
            b"\x18\x53\x80\x67",
            segment_size,
            &element(b"\x15\x49\xa9\x66", &programs.concat()),
            &element(b"\x16\x54\xae\x6b", &element(b"\xae", &track.concat())),
            &cluster,
            &cluster,
        ];
        parts.concat()
    };
    let whole = file(unknown);
    assert_eq!(samples(&whole), SAMPLES.repeat(2));
    assert_eq!(samples(&whole[..whole.len() - 1]), SAMPLES);
    assert!(Recording::decode(&file(b"\x50\x00")).is_err(), "a stated size is a promise");
}

#[test]
#[ignore = "needs ffmpeg"]
fn what_ffmpeg_writes_to_a_pipe_equals_what_it_writes_to_a_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("seekable");
    for options in [
        "-c:a libopus -f webm",
        "-c:a libvorbis -live 1 -f webm",
        "-c:a flac -f matroska",
        "-f caf",
        "-c:a pcm_s24be -f aiff",
        "-f wav",
        "-rf64 always -f wav",
        "-c:a adpcm_ms -f wav",
        "-f flac",
        "-c:a libopus -f ogg",
        "-f adts",
        "-write_xing 0 -f mp3",
        "-c:a aac -movflags empty_moov+default_base_moof -frag_duration 500000 -f mp4",
    ] {
        let encode = |output: &std::ffi::OsStr| {
            let tone = "-v error -y -f lavfi -i aevalsrc=0.5*sin(2*PI*440*t):d=6:s=48000";
            let words = tone.split(' ').chain(options.split(' '));
            let output = Command::new("ffmpeg").args(words).arg(output).output().unwrap();
            assert!(output.status.success(), "{options}");
            output.stdout
        };
        encode(path.as_ref());
        let (expected, piped) = (Recording::open(&path).unwrap(), encode("-".as_ref()));
        let decode =
            |bytes| Recording::decode(bytes).unwrap_or_else(|it| panic!("{options}: {it}"));
        assert!(decode(&piped).samples() == expected.samples(), "{options}");
        let interrupted = decode(&piped[..piped.len() * 3 / 4]);
        assert!(interrupted.seconds() > 2.0, "{options}");
        assert!(expected.samples().starts_with(interrupted.samples()), "{options}");
    }
}
