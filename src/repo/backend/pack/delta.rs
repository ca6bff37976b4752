//! Git's deltas: two sizes, then orders to copy from the base or to insert bytes.

/// Seven bits to a byte, lowest first.
pub fn take_number(bytes: &mut &[u8]) -> Option<usize> {
    let mut number = 0_u64;
    for shift in (0..63).step_by(7) {
        let byte = *bytes.split_off_first()?;
        number |= u64::from(byte & 0x7f) << shift;
        if byte & 0x80 == 0 {
            return number.try_into().ok();
        }
    }
    None
}

pub fn result_size(mut delta: &[u8]) -> Option<usize> {
    take_number(&mut delta).and_then(|_base_size| take_number(&mut delta))
}

/// `None` when the delta is damaged, is for another base, or makes more than `limit` bytes.
pub fn apply(mut delta: &[u8], base: &[u8], limit: usize) -> Option<Vec<u8>> {
    let (base_size, size) = (take_number(&mut delta)?, take_number(&mut delta)?);
    if base_size != base.len() || size > limit {
        return None;
    }
    let mut result = Vec::with_capacity(size);
    while let Some(&order) = delta.split_off_first() {
        let piece = match order {
            0 => return None,
            1..0x80 => delta.split_off(..usize::from(order))?,
            _ => {
                let start = take_operand(&mut delta, order & 0xf)?;
                let length = take_operand(&mut delta, order >> 4 & 0x7)?;
                base.get(start..)?.get(..if length == 0 { 0x10000 } else { length })?
            }
        };
        if piece.len() > size - result.len() {
            return None;
        }
        result.extend_from_slice(piece);
    }
    (result.len() == size).then_some(result)
}

/// Only its bytes that are not zero are stored, and `present` has a bit for each of those.
fn take_operand(bytes: &mut &[u8], mut present: u8) -> Option<usize> {
    let mut number = 0;
    while present != 0 {
        number |= usize::from(*bytes.split_off_first()?) << (8 * present.trailing_zeros());
        present &= present - 1;
    }
    Some(number)
}
