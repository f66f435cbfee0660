//! Splits of surveyed footprints and bodies, against the exact scene.

use crate::rounding::{Path, Placement, perimeter, placements};
use crate::scene::{block, job, parts, unit};
use eabnof_kernel::{BadCut, Body, Cut, Footprint, Polygon3, UnitPart, derive, unite, united};
use geo::{Area, Coord, CoordsIter, Distance, Euclidean, LinesIter, MultiPolygon, Point, Validation};

const ELL: Path = &[(0., 0.), (18., 0.), (18., 6.), (10., 6.), (10., 14.), (0., 14.)];
const CELLAR: Path = &[(7., 1.), (15., 1.), (15., 4.), (7., 4.)];
const WING: Path = &[(10., 0.), (18., 0.), (18., 6.), (10., 6.)];
const YARD: Path = &[(0., 0.), (30., 0.), (30., 12.), (0., 12.)];
const COURT: Path = &[(10., 4.), (20., 4.), (20., 8.), (10., 8.)];
const SHED: Path = &[(34., 0.), (36., 0.), (36., 3.), (34., 3.)];
const FORK: Path = &[(0., 0.), (9., 0.), (9., 9.), (7., 9.), (7., 2.), (2., 2.), (2., 9.), (0., 9.)];

/// The rings of each storey, a line, and the areas that each storey has on its left and its right.
type Case = (&'static [&'static [Path]], Path, &'static [[f64; 2]]);

const CASES: &[Case] = &[
    // To an inner corner, and from it.
    (&[&[ELL]], &[(10., 0.), (10., 6.)], &[[140., 48.]]),
    (&[&[ELL]], &[(10., 6.), (0., 6.)], &[[108., 80.]]),
    (&[&[ELL]], &[(0., 0.), (10., 6.)], &[[110., 78.]]),
    (&[&[ELL], &[CELLAR]], &[(10., 0.), (10., 6.)], &[[140., 48.], [9., 15.]]),
    (&[&[ELL], &[WING]], &[(10., 0.), (10., 6.)], &[[140., 48.], [0., 48.]]),
    // On along a side: to its middle, to its end, and past it.
    (&[&[ELL]], &[(10., 0.), (10., 9.)], &[[140., 48.]]),
    (&[&[ELL]], &[(10., 0.), (10., 14.)], &[[140., 48.]]),
    (&[&[ELL]], &[(10., -5.), (10., 20.)], &[[140., 48.]]),
    (&[&[ELL]], &[(4., 0.), (4., 14.), (0., 14.)], &[[56., 132.]]),
    // Onto a side at a small angle.
    (&[&[YARD]], &[(0., 1.), (28., 0.)], &[[346., 14.]]),
    (&[&[YARD]], &[(2., 0.), (15., 0.5), (28., 0.)], &[[353.5, 6.5]]),
    // Through corners, and touching a side on the way.
    (&[&[YARD]], &[(-5., -2.), (35., 14.)], &[[180., 180.]]),
    (&[&[YARD]], &[(5., 12.), (15., 0.), (25., 12.)], &[[120., 240.]]),
    // Through a courtyard, along it, and past an outbuilding.
    (&[&[YARD, COURT], &[SHED]], &[(15., 0.), (15., 12.)], &[[160., 160.], [0., 6.]]),
    (&[&[YARD, COURT]], &[(0., 4.), (30., 4.)], &[[200., 120.]]),
    // Closed, and across one arm.
    (&[&[YARD]], &[(3., 3.), (8., 3.), (8., 7.), (3., 7.), (3., 3.)], &[[20., 340.]]),
    (&[&[YARD]], &[(0., 0.), (8., 0.), (8., 7.), (0., 7.), (0., 0.)], &[[56., 304.]]),
    (&[&[FORK]], &[(0., 5.), (2., 5.)], &[[8., 38.]]),
    // Only along a side.
    (&[&[YARD]], &[(3., 0.), (20., 0.)], &[[360., 0.]]),
];

fn storeys(rings: &[&[Path]], placement: Placement) -> Vec<Footprint> {
    rings.iter().enumerate().map(|(storey, rings)| placement.footprint(rings, storey)).collect()
}

fn split(
    storeys: &[Footprint],
    line: &[Coord],
    job: eabnof_kernel::Job,
) -> Result<Vec<[MultiPolygon; 2]>, BadCut> {
    let cut = Cut::new(&Vec::from_iter(&parts(storeys)), line, job)?;
    storeys.iter().map(|storey| cut.pieces(storey, job)).collect()
}

fn distance_to_sides(place: Coord, shape: &MultiPolygon) -> f64 {
    shape.lines_iter().map(|side| Euclidean.distance(&Point(place), &side)).fold(f64::MAX, f64::min)
}

#[test]
fn surveyed_footprints_are_cut_as_exact_ones() {
    for placement in placements(60) {
        for (i, &(rings, line, areas)) in CASES.iter().enumerate() {
            let storeys = storeys(rings, placement);
            let line = placement.line(line);
            let cuts = split(&storeys, &line, placement.job())
                .unwrap_or_else(|it| panic!("{it:?} in {i}, {placement:?}"));
            for ((whole, pieces), areas) in storeys.iter().map(|it| &it.shape).zip(cuts).zip(areas) {
                let context = format!("case {i} of {placement:?}: {pieces:?}");
                for (piece, &exact) in pieces.iter().zip(areas) {
                    assert!(piece.is_valid() && piece.0.is_empty() == (exact == 0.0), "{context}");
                    assert!(placement.agrees(piece.unsigned_area(), exact, perimeter(piece)), "{context}");
                }
                // The outer boundary has not moved.
                let corners = Vec::from_iter(pieces.iter().flat_map(|piece| piece.coords_iter()));
                assert!(whole.coords_iter().all(|corner| corners.contains(&corner)), "{context}");
                assert!(
                    corners.iter().all(|it| line.contains(it) || distance_to_sides(*it, whole) < 1e-7),
                    "{context}"
                );
                let sum: f64 = pieces.iter().map(Area::unsigned_area).sum();
                assert!((sum - whole.unsigned_area()).abs() < 1e-5, "{context}");
            }
        }
    }
}

#[test]
fn the_pieces_of_a_cut_unite_to_the_whole() {
    for placement in placements(20) {
        for (i, &(rings, line, _)) in CASES.iter().enumerate() {
            let storeys = storeys(rings, placement);
            let whole = &storeys[0];
            let pieces = split(&storeys, &placement.line(line), placement.job()).unwrap().remove(0);
            let [left, right] = pieces.map(|shape| Footprint { shape, ..whole.clone() });
            let again = unite(&[&left, &right], placement.job()).unwrap();
            assert!((perimeter(&again) - perimeter(&whole.shape)).abs() < 1e-5, "case {i} of {placement:?}");
        }
    }
}

fn volume(faces: Vec<Polygon3>, placement: Placement) -> f64 {
    if faces.is_empty() {
        return 0.0;
    }
    let model = derive(&[&UnitPart::Body(Body { unit: unit(0), faces })], placement.job()).unwrap();
    crate::scene::volume(&model, unit(0))
}

#[test]
fn surveyed_bodies_are_cut_as_exact_ones() {
    for placement in placements(4) {
        for (i, &(rings, line, areas)) in CASES.iter().enumerate() {
            let job = placement.job();
            let skins =
                parts(&storeys(rings, placement)).into_iter().map(|it| united([it], job).unwrap().unwrap());
            let bodies = Vec::from_iter(skins.map(|faces| UnitPart::Body(Body { unit: unit(0), faces })));
            let cut = Cut::new(&Vec::from_iter(&bodies), &placement.line(line), job).unwrap();
            for (body, areas) in bodies.iter().zip(areas) {
                let sides = cut.cleave(&body.body().unwrap().faces, job).unwrap();
                let sides = sides.unwrap_or_else(|| panic!("case {i} of {placement:?} is defeated"));
                for (faces, &exact) in sides.into_iter().zip(areas) {
                    assert_eq!(faces.is_empty(), exact == 0.0, "case {i} of {placement:?}");
                    let area = volume(faces, placement) / 3.0;
                    assert!(placement.agrees(area, exact, 100.0), "{area} in case {i} of {placement:?}");
                }
            }
        }
    }
}

#[test]
fn a_line_that_cannot_cut_is_refused_at_any_bearing() {
    for placement in placements(20) {
        let attempt =
            |rings, line| split(&storeys(rings, placement), &placement.line(line), placement.job()).err();
        let inside = |end: (f64, f64)| Some(BadCut::EndsInside(placement.point(end)));
        assert_eq!(attempt(&[&[YARD]], &[(5., -1.), (5., 11.9)]), inside((5., 11.9)));
        assert_eq!(attempt(&[&[ELL], &[CELLAR]], &[(12., 4.), (12., 0.)]), inside((12., 4.)));
        assert_eq!(attempt(&[&[YARD, COURT]], &[(15., 0.), (15., 4.)]), Some(BadCut::OnBothSides));
        assert_eq!(
            attempt(&[&[YARD]], &[(0., 2.), (20., 9.), (20., 2.), (0., 9.)]),
            Some(BadCut::OnBothSides)
        );
        assert_eq!(attempt(&[&[YARD]], &[(5., 5.), (5., 5.)]), Some(BadCut::NoLength));
    }
}

fn areas(footprint: Footprint, line: Path) -> Result<[f64; 2], BadCut> {
    let line = Vec::from_iter(line.iter().copied().map(Coord::from));
    let pieces = split(&[footprint], &line, job())?.remove(0);
    Ok(pieces.map(|piece| (piece.unsigned_area() * 10.0).round() / 10.0))
}

#[test]
fn an_end_just_short_of_a_side_reaches_it() {
    let lot = || block(unit(0), [0, 0, 0, 30, 12, 3]);
    assert_eq!(areas(lot(), &[(5., 0.0025), (5., 12.)]), Ok([60., 300.]));
    assert_eq!(areas(lot(), &[(0., 1.), (28., 0.0015)]), Ok([346., 14.]));
    assert!(matches!(areas(lot(), &[(0., 1.), (28., 0.0025)]), Err(BadCut::EndsInside(_))));
}

#[test]
fn a_tip_thinner_than_the_tolerance_is_not_cut_off() {
    let needle = crate::scene::prism(unit(0), &[(0., 0.), (10., 0.05), (0., 0.1)], 0.0, 3.0);
    let pieces = split(&[needle], &[(9.95, -1.).into(), (9.95, 1.).into()], job()).unwrap();
    assert!(pieces[0][1].0.is_empty());
}

#[test]
fn a_footprint_that_was_not_among_the_parts_is_cut_too() {
    let line = [(2., -1.).into(), (2., 9.).into()];
    let cut = Cut::new(&[&UnitPart::Footprint(block(unit(0), [0, 0, 0, 8, 4, 3]))], &line, job()).unwrap();
    let pieces = cut.pieces(&block(unit(0), [0, 0, 0, 8, 5, 3]), job()).unwrap();
    assert_eq!(pieces.map(|piece| piece.unsigned_area()), [10., 30.]);
}
