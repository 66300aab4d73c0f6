//! An open zip archive. A classpath has a hundred and few of their files are read, so opening one
//! only lists it.

use anyhow::{Result, bail, ensure};
use flate2::read::DeflateDecoder;
use rawzip::{CompressionMethod, FileReader, ZipArchive, ZipArchiveEntryWayfinder};
use std::fs::File;
use std::io::Read;
use std::path::Path;

pub struct Jar {
    archive: ZipArchive<FileReader>,
    /// Sorted by name. Of two with one name, the later counts.
    files: Vec<(Box<str>, ZipArchiveEntryWayfinder, CompressionMethod)>,
    /// Of the name, size and checksum of every file.
    pub digest: blake3::Hash,
}

impl Jar {
    pub fn open(path: &Path) -> Result<Jar> {
        let mut buffer = vec![0; rawzip::MAX_CENTRAL_DIRECTORY_RECORD_SIZE];
        let archive = ZipArchive::from_file(File::open(path)?, &mut buffer)?;
        let (mut files, mut listing) = (Vec::new(), Vec::new());
        files.reserve(archive.entries_hint().min(1 << 16) as usize);
        let mut records = archive.entries(&mut buffer);
        while let Some(record) = records.next_entry()? {
            let path = record.file_path();
            let name = path.as_ref();
            listing.extend((name.len() as u32).to_le_bytes());
            listing.extend_from_slice(name);
            listing.extend(record.uncompressed_size_hint().to_le_bytes());
            listing.extend(record.crc32().to_le_bytes());
            let name: Box<str> = str::from_utf8(name)
                .map_or_else(|_| String::from_utf8_lossy(name).into(), Box::from);
            files.push((name, record.wayfinder(), record.compression_method()));
        }
        // Old tools let the count wrap round, so it may be too small.
        ensure!(
            files.len() as u64 >= archive.entries_hint(),
            "its list of files is incomplete"
        );
        files.sort_by(|left, right| left.0.cmp(&right.0));
        Ok(Jar {
            archive,
            files,
            digest: blake3::hash(&listing),
        })
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.files.iter().map(|(name, ..)| &**name)
    }

    /// Reading to the end fails if the checksum is wrong.
    pub fn file(&self, name: &str) -> Result<Option<Box<dyn Read + '_>>> {
        let up_to = &self.files[..self.files.partition_point(|file| *file.0 <= *name)];
        let Some(&(_, place, method)) = up_to.last().filter(|file| *file.0 == *name) else {
            return Ok(None);
        };
        let file = self.archive.get_entry(place)?;
        Ok(Some(match method {
            CompressionMethod::STORE => Box::new(file.verifying_reader(file.reader())),
            CompressionMethod::DEFLATE => {
                Box::new(file.verifying_reader(DeflateDecoder::new(file.reader())))
            }
            other => bail!("it is compressed in a way that Java does not read: {other}"),
        }))
    }
}
