//! `validate` can fail.

use crate::scene::*;
use eabnof_kernel::{Complex, Edge, FaceId, Id, NodeId, Point3, VolumeId, validate};

#[track_caller]
fn assert_found(rule: &str, damage: impl FnOnce(&mut Complex)) {
    let mut complex =
        model(&[block(unit(0), [0, 0, 0, 4, 4, 3]), block(unit(1), [4, 0, 0, 8, 4, 3])]).complex;
    damage(&mut complex);
    let found = Vec::from_iter(
        validate(&complex, job()).iter().map(|fault| format!("{} {}", fault.kind, fault.rule)),
    );
    assert!(found.iter().any(|fault| fault == rule), "{found:?}");
}

#[test]
fn damaged_nodes_are_found() {
    assert_found("node is there twice", |c| c.nodes[NodeId::new(0)] = c.nodes[NodeId::new(1)]);
    assert_found("node has fewer than two edges", |c| _ = c.nodes.push(Point3 { x: 9, y: 9, z: 9 }));
    assert_found("node only parts two collinear edges", |c| {
        let middle = c.nodes.push(Point3 { x: 0, y: 0, z: 9 });
        (0..2).for_each(|end| _ = c.edges.push(Edge { start: NodeId::new(end), end: middle }));
    });
}

#[test]
fn damaged_edges_are_found() {
    assert_found("edge is there twice", |c| _ = c.edges.push(c.edges.first().copied().unwrap()));
    assert_found("edge bounds fewer than two faces", |c| c.faces[FaceId::new(0)].rings[0].truncate(3));
    assert_found("edge only parts two coplanar faces", |c| {
        c.faces =
            c.faces.iter().filter(|face| face.front.is_none() || face.back.is_none()).cloned().collect();
        c.volumes.iter_mut().for_each(|volume| volume.shells.clear());
    });
}

#[test]
fn damaged_faces_are_found() {
    let first = FaceId::new(0);
    assert_found("face is there twice", |c| _ = c.faces.push(c.faces[first].clone()));
    assert_found("face has a ring that is not closed", |c| c.faces[first].rings[0].swap(0, 1));
    assert_found("face is not planar within the tolerance", |c| c.nodes[NodeId::new(0)].z -= 100);
    assert_found("face has the same units on both sides", |c| {
        c.volumes[VolumeId::new(1)].units = vec![unit(0)]
    });
}

#[test]
fn damaged_volumes_are_found() {
    let first = VolumeId::new(0);
    assert_found("volume needs one unit or more, each of another level", |c| {
        c.volumes[first].units.push(unit(7))
    });
    assert_found("volume lists other faces than those that name it", |c| {
        _ = c.volumes[first].shells[0].pop()
    });
    assert_found("volume has a shell that is not closed", |c| {
        let rest = c.volumes[first].shells[0].split_off(3);
        c.volumes[first].shells.push(rest);
    });
    assert_found("volume has a shell that is inside out", |c| {
        c.nodes.iter_mut().for_each(|node| node.z = -node.z)
    });
}
