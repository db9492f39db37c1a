//! The names of a variable: its own, and one for each element and each member, with the declared indices.

use std::rc::Rc;

use itertools::Itertools;

use super::reader::Reader;
use super::types::{Shape, Type, indices};
use crate::trusted::base::aig::Lit;
use crate::trusted::expression::Word;
use crate::verilog::wiring::Signal;

impl Reader<'_, '_> {
    /// `whole` has the name, the path and the direction that its parts build on.
    pub fn add_names(&mut self, whole: &Signal, of_type: &Type, bits: &[Lit]) {
        let is_vector = |element: &Rc<Type>| {
            of_type.is_packed && matches!(element.shape, Shape::Bit) && element.members.is_empty()
        };
        let parts = match &of_type.shape {
            Shape::Array(range, element) if !is_vector(element) => {
                let elements =
                    indices(*range).zip(bits.chunks(element.width).rev()).sorted_by_key(|&(index, _)| index);
                elements.map(|(index, bits)| (format!("[{index}]"), element, bits)).collect()
            }
            Shape::Record(fields) => {
                let bits_of = |offset: usize, width: usize| &bits[offset..offset + width];
                fields
                    .iter()
                    .map(|it| (format!(".{}", it.name), &it.of_type, bits_of(it.offset, it.of_type.width)))
                    .collect()
            }
            _ => Vec::new(),
        };
        let has_elements = matches!(of_type.shape, Shape::Array(..)) && !parts.is_empty();
        if of_type.is_packed {
            self.wiring.signals.push(Signal {
                bits: bits.to_vec(),
                range: (!has_elements).then(|| of_type.dimension().0),
                is_signed: of_type.is_signed,
                members: of_type.members.clone(),
                ..whole.clone()
            });
        }
        for (selector, part, bits) in parts {
            // Slang prints `logic signed [1:0][3:0]`, whose elements have no sign, just like an array of
            // a signed type, whose elements have one. A name that might be misread is not given.
            if has_elements
                && of_type.is_signed
                && matches!(part.shape, Shape::Array(..))
                && part.members.is_empty()
            {
                continue;
            }
            let named = Signal {
                name: format!("{}{selector}", whole.name),
                port: whole.port.filter(|_| !of_type.is_packed),
                path: whole
                    .path
                    .as_ref()
                    .filter(|_| !of_type.is_packed)
                    .map(|path| format!("{path}{selector}")),
                ..Signal::default()
            };
            self.add_names(&named, part, bits);
        }
    }

    /// Lets each member of an enumeration that a signal has go by its bare name, unless two differ.
    pub fn add_enumerators(&mut self) {
        let members = self
            .wiring
            .signals
            .iter()
            .flat_map(|signal| signal.members.iter().map(move |member| (member, signal)));
        let by_name = members.unique_by(|&(member, _)| member).into_group_map_by(|((name, _), _)| name);
        let mut constants = Vec::new();
        for (name, meanings) in by_name.into_iter().sorted_by_key(|&(name, _)| name) {
            if let [((_, value), signal)] = meanings[..] {
                let bits = Word::constant(value).bits(signal.bits.len());
                let range = Some((bits.len() as i64 - 1, 0));
                constants.push(Signal {
                    name: name.clone(),
                    bits,
                    range,
                    is_signed: signal.is_signed,
                    ..Signal::default()
                });
            }
        }
        self.wiring.signals.extend(constants);
    }
}
