//! Reads classes from the JDK's `lib/modules` file, so that resolving names needs no JVM.

use super::compression;
use anyhow::{Context, Result, ensure};
use parking_lot::Mutex;
use rustc_hash::FxHashMap;
use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::path::Path;

const MAGIC: u32 = 0xCAFE_DADA;
const HEADER_BYTES: usize = 28;

pub struct Image {
    file: Mutex<File>,
    index: Vec<u8>,
    locations: usize,
    strings: usize,
    /// For each package, the base name of each class, and where that resource is described.
    packages: FxHashMap<Vec<u8>, Vec<(u32, u32)>>,
}

/// Names are offsets into the table of strings.
#[derive(Default)]
struct Resource {
    module: usize,
    package: usize,
    base: usize,
    extension: usize,
    offset: usize,
    compressed_size: usize,
    size: usize,
}

impl Image {
    pub fn open(path: &Path) -> Result<Image> {
        let mut file = File::open(path)?;
        let mut header = [0; HEADER_BYTES];
        file.read_exact(&mut header)?;
        let header: Vec<usize> = header
            .as_chunks()
            .0
            .iter()
            .map(|&word| u32::from_ne_bytes(word) as usize)
            .collect();
        ensure!(
            header[0] == MAGIC as usize && header[1] >> 16 == 1,
            "it is not in a known format"
        );
        let (count, locations) = (header[4], header[4] * 8);
        let (strings, size) = (locations + header[5], locations + header[5] + header[6]);
        let mut index = Vec::with_capacity(size.min(16 << 20));
        file.by_ref().take(size as u64).read_to_end(&mut index)?;
        ensure!(index.len() == size, "it is truncated");

        let mut image = Image {
            file: Mutex::new(file),
            index,
            locations,
            strings,
            packages: FxHashMap::default(),
        };
        let mut by_package: FxHashMap<usize, Vec<(u32, u32)>> = FxHashMap::default();
        for location in image.index[count * 4..locations]
            .as_chunks()
            .0
            .iter()
            .map(|&word| u32::from_ne_bytes(word))
        {
            let resource = image.resource(location);
            if image.is(resource.extension, "class") {
                by_package
                    .entry(resource.package)
                    .or_default()
                    .push((resource.base as u32, location));
            }
        }
        image.packages = by_package
            .into_iter()
            .map(|(name, resources)| (image.string(name).to_vec(), resources))
            .collect();
        Ok(image)
    }

    pub fn has_package(&self, package: &str) -> bool {
        self.packages.contains_key(package.as_bytes())
    }

    pub fn class(&self, name: &str) -> Option<Result<Vec<u8>>> {
        let (package, base) = name.rsplit_once('/')?;
        Some(self.read(&self.named(package, base).next()?))
    }

    pub fn module_descriptor(&self, module: &str) -> Option<Result<Vec<u8>>> {
        let mut descriptors = self.named("", "module-info");
        Some(self.read(&descriptors.find(|resource| self.is(resource.module, module))?))
    }

    fn named(&self, package: &str, base: &str) -> impl Iterator<Item = Resource> {
        let classes = self.packages.get(package.as_bytes()).into_iter().flatten();
        classes
            .filter(move |&&(name, _)| self.is(name as usize, base))
            .map(|&(_, location)| self.resource(location))
    }

    fn read(&self, resource: &Resource) -> Result<Vec<u8>> {
        if resource.compressed_size == 0 {
            return self.stored_bytes(resource, resource.size);
        }
        compression::expand(
            self.stored_bytes(resource, resource.compressed_size)?,
            &|offset| self.string(offset),
        )
    }

    fn stored_bytes(&self, resource: &Resource, size: usize) -> Result<Vec<u8>> {
        let start = resource
            .offset
            .checked_add(HEADER_BYTES + self.index.len())
            .context("its offset is out of range")?;
        let mut file = self.file.lock();
        file.seek(SeekFrom::Start(start as u64))?;
        let mut bytes = Vec::with_capacity(size.min(1 << 20));
        file.by_ref().take(size as u64).read_to_end(&mut bytes)?;
        Ok(bytes)
    }

    /// Each attribute is a byte holding its kind and length, then a big-endian number.
    fn resource(&self, location: u32) -> Resource {
        let mut resource = Resource::default();
        let mut rest = self
            .index
            .get(self.locations + location as usize..)
            .unwrap_or_default();
        while let Some((&tag @ 8.., after)) = rest.split_first()
            && let Some((number, after)) = after.split_at_checked(usize::from(tag & 7) + 1)
        {
            let value = number
                .iter()
                .fold(0, |value, &byte| value << 8 | usize::from(byte));
            match tag >> 3 {
                1 => resource.module = value,
                2 => resource.package = value,
                3 => resource.base = value,
                4 => resource.extension = value,
                5 => resource.offset = value,
                6 => resource.compressed_size = value,
                7 => resource.size = value,
                _ => {}
            }
            rest = after;
        }
        resource
    }

    fn string(&self, offset: usize) -> &[u8] {
        self.strings_from(offset)
            .split(|&byte| byte == 0)
            .next()
            .unwrap_or_default()
    }

    fn is(&self, offset: usize, text: &str) -> bool {
        let stored = self.strings_from(offset);
        stored.get(text.len()) == Some(&0) && stored.starts_with(text.as_bytes())
    }

    fn strings_from(&self, offset: usize) -> &[u8] {
        self.index
            .get(self.strings.saturating_add(offset)..)
            .unwrap_or_default()
    }
}
