//! A material that comes from elsewhere than a list, such as the fabric of a garment's piece.

use super::{Aspect, Material, Part};

impl Material {
    /// As if a column called "Material" had this `name`.
    pub fn named(name: &str) -> Self {
        let part = Some(Part::new(Aspect::Substance, name)).filter(|_| !name.is_empty());
        let plain = part.as_ref().map_or(String::new(), |part| part.key.clone());
        Self::new(Vec::from_iter(part), plain, false)
    }
}
