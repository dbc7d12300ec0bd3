//! Names the fields of a struct, and makes a struct for each complex attribute.

use heck::ToLowerCamelCase;

use super::code::{Field, Struct};
use super::names::{self, Names};
use crate::schema::Attribute;

/// The struct that gets the fields.
pub struct Owner<'a> {
    pub name: &'a str,
    pub fields: &'a mut Names,
    pub types: &'a mut Names,
    /// Where the structs of its complex attributes go.
    pub parts: &'a mut Vec<Struct>,
}

impl Owner<'_> {
    /// One field for each of these repaired attributes, in their order.
    pub fn fields(&mut self, attributes: &[Attribute], parent: Option<&Attribute>) -> Vec<Field> {
        let mut wanted: Vec<_> = attributes.iter().map(|a| (a, names::of_field(&a.name))).collect();
        // Of `employee_id` and `employeeId`, the one that needs no `rename` gets the plain name.
        let mut by_right: Vec<_> = wanted.iter_mut().collect();
        by_right.sort_by_key(|(attribute, name)| name.to_lower_camel_case() != attribute.name);
        for (_, name) in by_right {
            *name = self.fields.claim(name, None);
        }
        wanted.into_iter().map(|(attribute, name)| self.field(attribute, parent, name)).collect()
    }

    fn field(&mut self, attribute: &Attribute, parent: Option<&Attribute>, name: String) -> Field {
        if !attribute.is_complex() {
            return Field::of(attribute, parent, name, None);
        }
        let noun = names::camel(&attribute.name);
        let noun = if attribute.multi_valued { names::singular(&noun) } else { noun };
        let plain = format!("{}{noun}", self.name);
        let type_name = self.types.claim(&plain, Some(format!("{plain}Value")));
        let mut part = Owner {
            name: &type_name,
            fields: &mut Names::of_fields(),
            types: self.types,
            parts: self.parts,
        };
        let fields = part.fields(&attribute.subs, Some(attribute));
        let field = Field::of(attribute, parent, name, Some((&type_name, &fields)));
        self.parts.push(Struct {
            description: attribute.description.clone(),
            derive: "ScimComplex",
            keys: Vec::new(),
            name: type_name,
            fields,
        });
        field
    }
}
