//! Reads every class of a classpath entry for signs of grades. That is slow, so the result is cached.

use crate::jvm::{Cache, Key};
use crate::model::library::class_file::ClassFile;
use crate::model::library::{Entry, Survey};

pub fn survey<'e>(entry: &'e Entry, cache: &Cache) -> &'e Survey {
    entry.survey.get_or_init(|| {
        let key = Key::new("survey").with(entry.fingerprint());
        if let Some(known) = cache
            .get(&key)
            .and_then(|bytes| serde_json::from_slice(&bytes).ok())
        {
            return known;
        }
        let survey = read_all(entry);
        // The cause may pass, as a full table of open files does.
        if let Some(bytes) = serde_json::to_vec(&survey)
            .ok()
            .filter(|_| survey.corrupt.is_empty())
        {
            cache.put(&key, &bytes);
        }
        survey
    })
}

fn read_all(entry: &Entry) -> Survey {
    let mut survey = Survey::default();
    for name in &entry.classes {
        match entry
            .read_class(name)
            .and_then(|bytes| ClassFile::parse(&bytes))
        {
            Ok(class) => {
                let is_outside =
                    |name: &String| !name.starts_with("java/") && !entry.classes.contains(name);
                survey
                    .supertypes
                    .extend(class.supertypes.into_iter().filter(is_outside));
                let of_members = class
                    .fields
                    .into_iter()
                    .chain(class.methods)
                    .flat_map(|member| member.annotations);
                let annotations = class.annotations.into_iter().chain(of_members);
                survey
                    .annotations
                    .extend(annotations.map(|annotation| annotation.class));
            }
            Err(error) => survey.corrupt.push((name.clone(), format!("{error:#}"))),
        }
    }
    survey
}
