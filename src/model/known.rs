//! The classes that the language itself refers to.

use super::ClassId;
use crate::syntax::tree::Primitive;

pub struct Known {
    pub object: ClassId,
    pub string: ClassId,
    pub class: ClassId,
    pub enumeration: ClassId,
    pub record: ClassId,
    pub annotation: ClassId,
    pub cloneable: ClassId,
    pub serializable: ClassId,
    /// `RuntimeException` and `Error`.
    pub unchecked: [ClassId; 2],
    /// In the order of [`Primitive::ALL`].
    boxes: [ClassId; 8],
}

impl Known {
    pub fn boxed(&self, primitive: Primitive) -> ClassId {
        self.boxes[primitive as usize]
    }

    pub fn unboxed(&self, class: ClassId) -> Option<Primitive> {
        self.boxes
            .iter()
            .position(|&known| known == class)
            .map(|index| Primitive::ALL[index].0)
    }

    pub(super) fn from(find: impl Fn(&str) -> anyhow::Result<ClassId>) -> anyhow::Result<Known> {
        let in_lang = |name| find(&format!("java.lang.{name}"));
        let mut boxes = [ClassId(0); 8];
        for (slot, primitive) in boxes.iter_mut().zip(Primitive::ALL) {
            *slot = in_lang(primitive.3)?;
        }
        Ok(Known {
            object: in_lang("Object")?,
            string: in_lang("String")?,
            class: in_lang("Class")?,
            enumeration: in_lang("Enum")?,
            record: in_lang("Record")?,
            annotation: in_lang("annotation.Annotation")?,
            cloneable: in_lang("Cloneable")?,
            serializable: find("java.io.Serializable")?,
            unchecked: [in_lang("RuntimeException")?, in_lang("Error")?],
            boxes,
        })
    }
}
