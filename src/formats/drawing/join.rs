//! Joins loose edges into contours.
//!
//! A path that closes by itself is a contour as it stands, so parts may touch. The other edges form
//! a graph whose nodes are their ends. Once doubled and dangling edges are gone, exactly two must
//! meet at each node.

use std::collections::HashMap;

use glam::DVec2;
use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};

use super::fault::{Fault, Patience};
use super::pen::Path;
use crate::formats::edge::Edge;
use crate::nesting::job::{Vertex, limits, signed_area};

pub struct Joined {
    /// In the order that they were begun.
    pub rings: Vec<Vec<Vertex>>,
    /// The loose ends of what did not close.
    pub open: Vec<DVec2>,
}

#[derive(Clone, Copy)]
struct Link {
    ends: [usize; 2],
    bulge: f64,
    /// The number of the path that drew it.
    path: usize,
}

struct Graph {
    tolerance: f64,
    nodes: Vec<DVec2>,
    /// The nodes in each square whose side is the tolerance.
    squares: HashMap<[i64; 2], Vec<usize>>,
    links: Vec<Link>,
    patience: Patience,
}

pub fn contours(paths: Vec<Path>, tolerance: f64) -> Result<Joined, Fault> {
    let mut graph = Graph {
        tolerance,
        nodes: Vec::new(),
        squares: HashMap::new(),
        links: Vec::new(),
        patience: Patience::new(),
    };
    let mut rings = Vec::new();
    for (path, edges) in paths.into_iter().enumerate() {
        let ring: Vec<Vertex> = edges.iter().map(|edge| edge.start()).collect();
        let length: f64 = edges.iter().map(|edge| edge.length()).sum();
        // A closed path without area is a line drawn there and back.
        let has_area = signed_area(&ring).abs() > length * tolerance / 8.0;
        if edges[0].from.distance(edges[edges.len() - 1].to) <= tolerance
            && (has_area || edges.len() > 3)
        {
            rings.push((path, ring));
            continue;
        }
        for edge in edges {
            let ends = [graph.node(edge.from), graph.node(edge.to)];
            graph.links.push(Link { ends, bulge: edge.bulge, path });
        }
    }
    graph.drop_doubles()?;
    if graph.links_at_nodes().iter().any(|links| links.len() != 2) {
        graph.split_at_nodes()?;
        graph.drop_doubles()?;
    }
    let open =
        graph.drop_dangling(rings.iter().flat_map(|(_, ring)| Edge::round(ring)).collect())?;
    rings.extend(graph.rings()?);
    rings.sort_by_key(|(path, _)| *path);
    Ok(Joined { rings: rings.into_iter().map(|(_, ring)| ring).collect(), open })
}

fn envelope(edge: Edge, reach: f64) -> AABB<[f64; 2]> {
    let bounds = edge.bounds();
    AABB::from_corners((bounds.min - reach).into(), (bounds.max + reach).into())
}

impl Graph {
    /// The nearest node within the tolerance, or a new one.
    fn node(&mut self, point: DVec2) -> usize {
        let [x, y] = (point / self.tolerance).floor().to_array().map(|square| square as i64);
        let around = (-1..=1)
            .flat_map(|dx| (-1..=1).map(move |dy| [x.wrapping_add(dx), y.wrapping_add(dy)]));
        let near = around.filter_map(|square| self.squares.get(&square)).flatten();
        let near = near.map(|&node| (self.nodes[node].distance(point), node));
        match near.min_by(|a, b| a.0.total_cmp(&b.0)) {
            Some((distance, node)) if distance <= self.tolerance => node,
            _ => {
                self.squares.entry([x, y]).or_default().push(self.nodes.len());
                self.nodes.push(point);
                self.nodes.len() - 1
            }
        }
    }

    fn edge(&self, link: Link) -> Edge {
        Edge { from: self.nodes[link.ends[0]], to: self.nodes[link.ends[1]], bulge: link.bulge }
    }

    fn links_at_nodes(&self) -> Vec<Vec<usize>> {
        let mut at_nodes = vec![Vec::new(); self.nodes.len()];
        for (index, link) in self.links.iter().enumerate() {
            link.ends.iter().for_each(|&node| at_nodes[node].push(index));
        }
        at_nodes
    }

    fn drop_doubles(&mut self) -> Result<(), Fault> {
        let mut middles: HashMap<[usize; 2], Vec<DVec2>> = HashMap::new();
        for link in std::mem::take(&mut self.links) {
            let ([a, b], middle) = (link.ends, self.edge(link).at(0.5));
            let known = middles.entry([a.min(b), a.max(b)]).or_default();
            known.iter().try_for_each(|_| self.patience.spend(1))?;
            if a != b && known.iter().all(|known| known.distance(middle) > self.tolerance) {
                known.push(middle);
                self.links.push(link);
            }
        }
        Ok(())
    }

    /// Turns lines that overlap in part into lines that are doubled in whole.
    fn split_at_nodes(&mut self) -> Result<(), Fault> {
        let points = self
            .nodes
            .iter()
            .zip(0..)
            .map(|(point, node)| GeomWithData::new(point.to_array(), node));
        let tree: RTree<GeomWithData<[f64; 2], usize>> = RTree::bulk_load(points.collect());
        for link in std::mem::take(&mut self.links) {
            let (edge, mut stops) = (self.edge(link), Vec::new());
            for near in tree.locate_in_envelope(envelope(edge, self.tolerance)) {
                self.patience.spend(1)?;
                let (node, point) = (near.data, self.nodes[near.data]);
                if !link.ends.contains(&node) && edge.distance(point) <= self.tolerance {
                    stops.push((edge.nearest(point), node));
                }
            }
            stops.sort_by(|a, b| a.0.total_cmp(&b.0));
            let mut last = (0.0, link.ends[0]);
            for stop in stops.into_iter().chain([(1.0, link.ends[1])]) {
                self.links.push(Link {
                    ends: [last.1, stop.1],
                    bulge: edge.bulge_of(stop.0 - last.0),
                    ..link
                });
                last = stop;
            }
            if self.links.len() > 2 * limits::VERTICES {
                return Err(Fault::Tangled);
            }
        }
        Ok(())
    }

    /// Returns the loose ends, but for those of specks and of lines that only retrace `closed`.
    fn drop_dangling(&mut self, closed: Vec<Edge>) -> Result<Vec<DVec2>, Fault> {
        let at_nodes = self.links_at_nodes();
        let mut degrees: Vec<usize> = at_nodes.iter().map(Vec::len).collect();
        let tips: Vec<usize> = (0..degrees.len()).filter(|&node| degrees[node] == 1).collect();
        let boxes = closed.into_iter().filter(|_| !tips.is_empty());
        let boxes = boxes.map(|edge| {
            GeomWithData::new(Rectangle::from_aabb(envelope(edge, self.tolerance)), edge)
        });
        let closed = RTree::bulk_load(boxes.collect());
        let (mut gone, mut open) = (vec![false; self.links.len()], Vec::new());
        for tip in tips {
            let (mut node, mut stray) = (tip, 0.0);
            while degrees[node] == 1
                && let Some(&index) = at_nodes[node].iter().find(|&&index| !gone[index])
            {
                let link = self.links[index];
                let edge = self.edge(self.links[index]);
                gone[index] = true;
                link.ends.iter().for_each(|&end| degrees[end] -= 1);
                node = link.ends[usize::from(link.ends[0] == node)];
                let mut retraces = true;
                for point in [0.0, 0.3, 0.5, 0.7, 1.0].map(|share| edge.at(share)) {
                    let mut touches = false;
                    for near in closed.locate_all_at_point(point.to_array()) {
                        self.patience.spend(1)?;
                        touches |= near.data.distance(point) <= self.tolerance;
                    }
                    retraces &= touches;
                }
                stray += if retraces { 0.0 } else { edge.length() };
            }
            if stray > 3.0 * self.tolerance {
                open.push(self.nodes[tip]);
                open.extend((at_nodes[node].len() == 1).then_some(self.nodes[node]));
            }
        }
        let mut gone = gone.into_iter();
        self.links.retain(|_| gone.next() == Some(false));
        Ok(open)
    }

    fn rings(&self) -> Result<Vec<(usize, Vec<Vertex>)>, Fault> {
        let at_nodes = self.links_at_nodes();
        if let Some(node) = at_nodes.iter().position(|links| links.len() > 2) {
            return Err(Fault::Fork(self.nodes[node]));
        }
        let (mut walked, mut rings) = (vec![false; self.links.len()], Vec::new());
        for (first, start) in self.links.iter().enumerate() {
            let (mut ring, mut node, mut next) = (Vec::new(), start.ends[0], Some(first));
            while let Some(index) = next.filter(|&index| !walked[index]) {
                walked[index] = true;
                let link = self.links[index];
                let edge = self.edge(self.links[index]);
                let is_forward = link.ends[0] == node;
                ring.push(if is_forward { edge } else { edge.reversed() }.start());
                node = link.ends[usize::from(is_forward)];
                next = at_nodes[node].iter().copied().find(|&other| other != index);
            }
            rings.extend((!ring.is_empty()).then_some((start.path, ring)));
        }
        Ok(rings)
    }
}
