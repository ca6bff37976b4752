//! Where each node lies in the treemap.

use streemap::{Rect, squarify};

use crate::audit::{Node, NodeKind};

/// The map's width over its height, which `page.css` repeats.
const ASPECT: f64 = 1.6;

/// Left, top, width and height, in ten-thousandths of the parent's.
pub type Place = [u16; 4];

/// A node's places, which differ because its parent has another shape in each.
#[derive(Clone, Copy, Default)]
pub struct Places {
    /// When its parent fills the map.
    pub open: Place,
    /// Inside its parent's tile. Files are not drawn there.
    pub inset: Option<Place>,
}

pub fn places(nodes: &[Node]) -> Vec<Places> {
    let mut children = vec![Vec::new(); nodes.len()];
    (1..nodes.len()).for_each(|place| children[nodes[place].parent].push(place));
    let mut places = vec![Places::default(); nodes.len()];
    // A parent comes before its children, so its own shape is known by then.
    for (parent, children) in children.iter_mut().enumerate().filter(|(_, children)| !children.is_empty()) {
        children.sort_by_key(|&child| std::cmp::Reverse(nodes[child].files));
        divide(nodes, children, ASPECT, |child, place| places[child].open = place);
        if parent > 0 && nodes[children[0]].kind != NodeKind::File {
            let [_, _, width, height] = places[parent].open.map(|length| f64::from(length.max(1)));
            divide(nodes, children, ASPECT * width / height, |child, place| {
                places[child].inset = Some(place)
            });
        }
    }
    places
}

fn divide(nodes: &[Node], children: &mut [usize], aspect: f64, mut put: impl FnMut(usize, Place)) {
    let size = |&child: &usize| nodes[child].files as f64;
    squarify(Rect::from_size(aspect, 1.0), children, size, |&mut child, Rect { x, y, w, h }| {
        put(child, [x / aspect, y, w / aspect, h].map(|share| (share * 10_000.0).round() as u16));
    });
}
