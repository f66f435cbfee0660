//! Each public module is a fuzz target. Its `check` makes a case of any bytes, and panics if eabnof gets it wrong.
#![forbid(unsafe_code)]

pub mod bodies;
pub mod cityjson;
mod dice;
mod export;
pub mod faces;
mod model;
pub mod overlay;
mod scene;
mod skin;
pub mod wkb;

/// Prints a case if the variable `SHOW` is set.
fn show(case: &impl std::fmt::Debug) {
    if std::env::var_os("SHOW").is_some() {
        eprintln!("{case:?}");
    }
}

#[cfg(test)]
mod tests {
    fn run(check: fn(&[u8]), seeds: u64) {
        for seed in 0..seeds {
            println!("seed {seed}");
            let mut rng = fastrand::Rng::with_seed(seed);
            check(&Vec::from_iter((0..rng.usize(..400)).map(|_| rng.u8(..))));
        }
    }

    #[test]
    fn overlay() {
        run(super::overlay::check, 100);
    }

    #[test]
    fn bodies() {
        run(super::bodies::check, 30);
    }

    #[test]
    fn faces() {
        run(super::faces::check, 30);
    }

    #[test]
    fn cityjson() {
        run(super::cityjson::check, 2000);
    }

    #[test]
    fn wkb() {
        run(super::wkb::check, 2000);
    }
}
