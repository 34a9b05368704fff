//! Decodes every format but plain WAV: symphonia reads the containers, and all codecs but Opus.

use std::{
    io::{ErrorKind, Read, Seek},
    panic::{self, AssertUnwindSafe},
};

use opus_rs::OpusDecoder;
use symphonia::core::{
    codecs::audio::{AudioCodecParameters, AudioDecoder, well_known::CODEC_ID_OPUS},
    errors::Error,
    formats::{TrackType, probe::Hint},
    io::MediaSourceStream,
    packet::Packet,
};
use tirando_dsp::wav::bytes_at;

use super::unfinished::{self, Finished};
use super::{Decoded, MAX_SAMPLES, RecordingError};

/// Opus is always decoded at this rate, and a packet holds at most 120 ms (RFC 6716).
const OPUS_RATE: u32 = 48_000;
const MAX_OPUS_FRAMES: usize = 5760;
/// This much of a file holds its signature, and the start of a Matroska file's segment.
const HEAD_BYTES: u64 = 256;

enum Decoder {
    Symphonia(Box<dyn AudioDecoder>),
    Opus { decoder: Box<OpusDecoder>, channels: usize },
}

pub(super) fn decode(
    file: impl Read + Seek + Send + Sync,
) -> Result<Decoded<'static>, RecordingError> {
    // Nothing that the decoder has touched is used after a panic.
    panic::catch_unwind(AssertUnwindSafe(|| read(file)))
        .unwrap_or_else(|_| Err(RecordingError::Damaged("the decoder gave up on it".into())))
}

fn read(mut file: impl Read + Seek + Send + Sync) -> Result<Decoded<'static>, RecordingError> {
    let head = bytes_at(&mut file, 0, HEAD_BYTES)?;
    let stream = MediaSourceStream::new(Box::new(Finished::new(file)?), Default::default());
    let starts_with = |signatures: &[&[u8]]| signatures.iter().any(|it| head.starts_with(it));
    let states_length = starts_with(&[b"RIFF", b"fLaC", b"OggS", b"FORM", b"caff"]);
    let is_matroska = starts_with(&[unfinished::MATROSKA]);
    let has_signature = states_length || is_matroska || head.get(4..8) == Some(b"ftyp");
    let mut format = symphonia::default::get_probe()
        .probe(&Hint::new(), stream, Default::default(), Default::default())
        .map_err(
            |error| if has_signature { damaged(&error, 0) } else { RecordingError::UnknownFormat },
        )?;
    let track = format.default_track(TrackType::Audio).ok_or(RecordingError::UnknownFormat)?;
    let parameters = track.codec_params.as_ref().and_then(|parameters| parameters.audio());
    let mut decoder = Decoder::new(parameters.ok_or(RecordingError::UnknownFormat)?)
        .map_err(|error| damaged(&error, 0))?;
    let (id, stated) = (track.id, track.num_frames.filter(|_| states_length));
    // A file that promises no length ends where its writer stopped, which may be within a packet.
    let may_end_anywhere = match is_matroska {
        true => unfinished::is_open_matroska(&head),
        // The length of MP3, ADTS and Ogg is only estimated from the file's size or its last page.
        false if !has_signature || starts_with(&[b"OggS"]) => true,
        false => track.num_frames.is_none_or(|frames| frames == 0),
    };
    let end_or_error = |error| match error {
        Error::IoError(io) if may_end_anywhere && io.kind() == ErrorKind::UnexpectedEof => Ok(None),
        error => Err(error),
    };

    let (mut samples, mut channels, mut rate) = (Vec::new(), 1, 0);
    let (mut block, mut count) = (Vec::<f32>::new(), 0);
    while let Some(packet) =
        format.next_packet().or_else(end_or_error).map_err(|error| damaged(&error, count))?
    {
        if packet.track_id != id {
            continue;
        }
        let shape = decoder.decode(&packet, &mut block).map_err(|error| damaged(&error, count))?;
        if count > 0 && shape != (channels, rate) {
            return Err(RecordingError::Damaged(format!("the format changes at frame {count}")));
        }
        (channels, rate) = shape;
        count += block.len() / channels;
        let needed = samples.len() + block.len();
        if needed > MAX_SAMPLES {
            return Err(RecordingError::TooLong);
        }
        // Left to itself, a vector may grow to nearly twice the limit.
        samples.reserve_exact(needed.next_power_of_two() - samples.len());
        samples.extend_from_slice(&block);
    }
    match stated {
        _ if count == 0 => Err(RecordingError::Damaged("it holds no sound".into())),
        // The margin is for a codec's delay and padding.
        Some(stated) if stated > count as u64 + 8192 => {
            Err(RecordingError::Damaged(format!("it ends after {count} of its {stated} frames")))
        }
        _ => {
            samples.shrink_to_fit();
            Decoded::new(samples.into(), channels, rate)
        }
    }
}

impl Decoder {
    fn new(parameters: &AudioCodecParameters) -> Result<Self, Error> {
        if parameters.codec != CODEC_ID_OPUS {
            let codecs = symphonia::default::get_codecs();
            return codecs.make_audio_decoder(parameters, &Default::default()).map(Self::Symphonia);
        }
        let channels = parameters.channels.as_ref().map_or(2, |channels| channels.count());
        let decoder = OpusDecoder::new(OPUS_RATE as i32, channels)
            .map_err(|_| Error::Unsupported("Opus with more than two channels"))?;
        Ok(Self::Opus { decoder: Box::new(decoder), channels })
    }

    /// Replaces `block` with a packet's interleaved samples, and gives their channels and rate.
    fn decode(&mut self, packet: &Packet, block: &mut Vec<f32>) -> Result<(usize, u32), Error> {
        match self {
            Self::Symphonia(decoder) => {
                let audio = decoder.decode(packet)?;
                audio.copy_to_vec_interleaved(block);
                Ok((audio.num_planes().max(1), audio.spec().rate()))
            }
            Self::Opus { decoder, channels } => {
                block.resize(MAX_OPUS_FRAMES * *channels, 0.0);
                let frames = decoder.decode(&packet.data, MAX_OPUS_FRAMES, block);
                block.truncate(frames.map_err(Error::DecodeError)? * *channels);
                Ok((*channels, OPUS_RATE))
            }
        }
    }
}

fn damaged(error: &Error, frame: usize) -> RecordingError {
    RecordingError::Damaged(format!("{error}, at frame {frame}"))
}
