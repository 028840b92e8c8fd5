//! The files of a tar archive, which may be compressed with gzip or xz.

use std::io::{self, BufRead, BufReader, Read, Write};

use dgrw_base::internal::MAX_FILE_BYTES;
use dgrw_base::{Error, Limits, Result};
use flate2::{Compression, bufread::MultiGzDecoder, write::GzEncoder};
use rustc_hash::FxHashMap;

const WHAT: &str = "the unpacked archive";
const GZIP: &[u8] = b"\x1f\x8b";
const XZ: &[u8] = b"\xfd7zXZ\0";
/// So many bytes are read between two tests of the limits.
const CHUNK: usize = 1 << 16;

/// The contents of each regular file, by its path. Nothing is written to the disk.
pub(super) fn unpack(input: impl Read, limits: &Limits) -> Result<FxHashMap<String, Vec<u8>>> {
    let mut input = BufReader::new(input);
    let start = input.fill_buf()?;
    let inner: Box<dyn Read> = match (start.starts_with(GZIP), start.starts_with(XZ)) {
        (true, _) => Box::new(MultiGzDecoder::new(input)),
        (_, true) => Box::new(lzma_rust2::XzReader::new(input, true)),
        _ => Box::new(input),
    };
    let mut metered = Metered { inner, limits, count: 0, refusal: None };
    let files = read_files(&mut metered, limits);
    metered.refusal.map_or(files, Err)
}

fn read_files(input: &mut impl Read, limits: &Limits) -> Result<FxHashMap<String, Vec<u8>>> {
    // The library's message would quote bytes of the file.
    let damaged = |_| Error::input("it is no tar archive, or a damaged one");
    let (mut files, mut archive) = (FxHashMap::default(), tar::Archive::new(input));
    for entry in archive.entries().map_err(damaged)? {
        let mut entry = entry.map_err(damaged)?;
        if !entry.header().entry_type().is_file() {
            continue;
        }
        let mut bytes = Vec::new();
        while (bytes.len() as u64) < entry.size() {
            let wanted = (entry.size() - bytes.len() as u64).min(CHUNK as u64) as usize;
            limits.reserve(&mut bytes, wanted, WHAT)?;
            let start = bytes.len();
            bytes.resize(start + wanted, 0);
            entry.read_exact(&mut bytes[start..]).map_err(damaged)?;
        }
        let path = String::from_utf8_lossy(&entry.path_bytes()).into_owned();
        files.insert(path.trim_start_matches(['.', '/']).to_owned(), bytes);
    }
    // The checksum of a compressed archive comes last.
    io::copy(archive.into_inner(), &mut io::sink()).map_err(damaged)?;
    Ok(files)
}

/// Tests the limits as bytes are unpacked, also those that the tar library keeps or skips.
struct Metered<'a, R> {
    inner: R,
    limits: &'a Limits,
    count: u64,
    refusal: Option<Error>,
}

impl<R: Read> Read for Metered<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.refusal = match self.count > MAX_FILE_BYTES {
            true => Some(Error::limit(format!(
                "it unpacks to more than the limit of {} GiB",
                MAX_FILE_BYTES >> 30
            ))),
            false => self.limits.check_memory(0, WHAT).err(),
        };
        if self.refusal.is_some() {
            return Err(io::ErrorKind::OutOfMemory.into());
        }
        let wanted = buffer.len().min(CHUNK);
        let count = self.inner.read(&mut buffer[..wanted])?;
        self.count += count as u64;
        Ok(count)
    }
}

/// Writes `files` as a tar archive, compressed with gzip.
pub(super) fn pack(files: &[(String, Vec<u8>)], out: &mut dyn Write) -> Result<()> {
    let mut archive = tar::Builder::new(GzEncoder::new(out, Compression::fast()));
    for (path, bytes) in files {
        let mut header = tar::Header::new_ustar();
        header.set_size(bytes.len() as u64);
        header.set_mode(0o644);
        header.set_uid(0);
        header.set_gid(0);
        archive.append_data(&mut header, path, &bytes[..])?;
    }
    archive.into_inner()?.finish()?;
    Ok(())
}
