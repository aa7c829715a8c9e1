//! Compressed streams: told by content when read, chosen by file extension when written.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Cursor, Read, Write};
use std::path::Path;

use liblzma::stream::{CONCATENATED, LzmaOptions, Stream};

/// The most memory that an xz or lzma header may ask for: more than any encoder's largest dictionary.
const DICTIONARY_LIMIT: u64 = 2 << 30;

/// The xz preset. Higher ones take many times as long on DIMACS as preprocessing does.
const XZ_PRESET: u32 = 2;

/// The content of `reader`, decompressed if it starts as gzip, xz, lzma, bzip2 or zstd data does.
///
/// # Errors
/// If `reader` fails or holds an archive. Damaged or cut-off data makes a later read fail.
///
/// ```
/// let text = std::io::read_to_string(ptp_formats::decompress("plain".as_bytes())?)?;
/// assert_eq!(text, "plain");
/// # Ok::<(), std::io::Error>(())
/// ```
pub fn decompress<'a>(reader: impl Read + 'a) -> io::Result<impl BufRead + 'a> {
    let (start, reader) = peek(reader, 262)?;
    let xz = |reader, stream| liblzma::read::XzDecoder::new_stream(reader, stream);
    let content: Box<dyn Read> = match start[..] {
        [0x1f, 0x8b, ..] => Decoder::boxed("gzip", flate2::read::MultiGzDecoder::new(reader)),
        [0xfd, b'7', b'z', b'X', b'Z', ..] => {
            Decoder::boxed("xz", xz(reader, Stream::new_stream_decoder(DICTIONARY_LIMIT, CONCATENATED)?))
        }
        [0x5d, 0, 0, ..] => Decoder::boxed("lzma", xz(reader, Stream::new_lzma_decoder(DICTIONARY_LIMIT)?)),
        [b'B', b'Z', b'h', b'1'..=b'9', ..] => Decoder::boxed("bzip2", bzip2::read::MultiBzDecoder::new(reader)),
        [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => {
            Decoder::boxed("zstd", zstd::Decoder::new(reader)?)
        }
        [b'P', b'K', 3, 4, ..] => return Err(archive("zip")),
        [b'7', b'z', 0xbc, 0xaf, ..] => return Err(archive("7z")),
        [0x1f, 0x9d, ..] => return Err(archive("compress (.Z)")),
        _ if start.get(257..) == Some(b"ustar") && start.contains(&0) => return Err(archive("tar")),
        _ => Box::new(reader),
    };
    Ok(BufReader::new(content))
}

/// The first `count` bytes of `reader`, or all if it has fewer, and a reader that still starts with them.
pub(crate) fn peek(mut reader: impl Read, count: u64) -> io::Result<(Vec<u8>, impl Read)> {
    let mut start = Vec::new();
    reader.by_ref().take(count).read_to_end(&mut start)?;
    // A terminal reports its end only once, so a reader that has ended is not asked again.
    let rest = reader.take(if (start.len() as u64) < count { 0 } else { u64::MAX });
    Ok((start.clone(), Cursor::new(start).chain(rest)))
}

fn archive(kind: &str) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, format!("this is a {kind} archive; unpack it first"))
}

/// A decompressor whose errors name its format.
struct Decoder<R> {
    format: &'static str,
    inner: R,
}

impl<'a, R: Read + 'a> Decoder<R> {
    fn boxed(format: &'static str, inner: R) -> Box<dyn Read + 'a> {
        Box::new(Decoder { format, inner })
    }
}

impl<R: Read> Read for Decoder<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.inner.read(buffer).map_err(|error| match error.raw_os_error() {
            Some(_) => error,
            None => io::Error::new(error.kind(), format!("the {} data is damaged or cut short: {error}", self.format)),
        })
    }
}

/// A file behind the compressor that its name asks for.
pub(crate) enum Encoder {
    Plain(File),
    Gzip(flate2::write::GzEncoder<File>),
    Xz(liblzma::write::XzEncoder<File>),
    Bzip2(bzip2::write::BzEncoder<File>),
    Zstd(zstd::Encoder<'static, File>),
}

impl Encoder {
    pub(crate) fn new(file: File, name: &Path) -> io::Result<Encoder> {
        let extension = name.extension().unwrap_or_default().to_ascii_lowercase();
        Ok(match extension.to_str() {
            Some("gz") => Encoder::Gzip(flate2::write::GzEncoder::new(file, flate2::Compression::default())),
            Some("xz") => Encoder::Xz(liblzma::write::XzEncoder::new(file, XZ_PRESET)),
            Some("lzma") => {
                let stream = Stream::new_lzma_encoder(&LzmaOptions::new_preset(XZ_PRESET)?)?;
                Encoder::Xz(liblzma::write::XzEncoder::new_stream(file, stream))
            }
            Some("bz2") => Encoder::Bzip2(bzip2::write::BzEncoder::new(file, bzip2::Compression::default())),
            Some("zst") => {
                let mut encoder = zstd::Encoder::new(file, zstd::DEFAULT_COMPRESSION_LEVEL)?;
                encoder.include_checksum(true)?;
                Encoder::Zstd(encoder)
            }
            _ => Encoder::Plain(file),
        })
    }

    /// Writes the end of the compressed stream.
    pub(crate) fn finish(self) -> io::Result<File> {
        match self {
            Encoder::Plain(file) => Ok(file),
            Encoder::Gzip(encoder) => encoder.finish(),
            Encoder::Xz(encoder) => encoder.finish(),
            Encoder::Bzip2(encoder) => encoder.finish(),
            Encoder::Zstd(encoder) => encoder.finish(),
        }
    }
}

impl Write for Encoder {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match self {
            Encoder::Plain(file) => file.write(bytes),
            Encoder::Gzip(encoder) => encoder.write(bytes),
            Encoder::Xz(encoder) => encoder.write(bytes),
            Encoder::Bzip2(encoder) => encoder.write(bytes),
            Encoder::Zstd(encoder) => encoder.write(bytes),
        }
    }

    /// Does nothing: a file has no buffer, and lzma cannot flush in mid-stream. See [`Encoder::finish`].
    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
