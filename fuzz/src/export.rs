//! Each unit of a model must come back from WKB and from CityJSON as it went in.

use crate::cityjson::LIMITS;
use eabnof_formats::cityjson::{CityJson, Parts, Reader};
use eabnof_formats::{Catalogue, Entry, Face, Scene, Shape, Writer, solids, wkb};
use eabnof_kernel::space::Box3;
use eabnof_kernel::{FaceSide, Id, Job, Model, VolumeId, distinct};

pub fn check(model: &Model, job: Job) {
    let complex = &model.complex;
    for shape in model.units.values().filter(|shape| !shape.boundary.is_empty()) {
        let faces = Vec::from_iter(shape.boundary.iter().map(|&side| complex.outward(side)));
        assert_eq!(wkb::read_shape(&wkb::faces(complex, &shape.boundary), &()).as_ref(), Ok(&faces));
        if faces.iter().flat_map(|face| face.corners()).any(|corner| !corner.is_finite()) {
            continue;
        }

        let face = |volume: VolumeId, side: FaceSide| {
            let beyond =
                if side.outward { complex.faces[side.face].front } else { complex.faces[side.face].back };
            Face {
                id: side.face.index() as i64,
                polygon: complex.outward(side),
                inside: volume.index() as i64,
                outside: beyond.map(|volume| volume.index() as i64),
                inner_edges: Vec::new(),
            }
        };
        let stored = shape.volumes.iter().flat_map(|&volume| {
            complex.volumes[volume].shells.iter().flatten().map(move |&side| face(volume, side))
        });
        let solids = solids(stored.collect(), job).expect("a unit is closed");
        let bounds = Some(Box3::around(faces.iter().flat_map(|face| face.corners())));
        let mut writer =
            CityJson::document(&Scene { title: "t".into(), crs: None, metres: [1.0; 2], bounds });
        let catalogue =
            Catalogue::new(vec![Entry { id: 1, level: "l".into(), name: "u".into(), parent_id: None }]);
        writer.add(catalogue.unit(0, Default::default(), Shape::Solids(solids))).expect("it takes any unit");
        let text = writer.finish().expect("it takes any unit");

        let row = Reader::<()>::new(&text, LIMITS).next().expect("there is a row").expect("it can be read");
        let Some(Parts::Shells(read)) = row.geometry.map(|it| it.parts) else { panic!("no solid in {text}") };
        assert_eq!(wkb::on_grid(&read).map(distinct), Ok(distinct(faces)));
    }
}
