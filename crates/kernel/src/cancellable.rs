//! Checks for a cancel inside the bulk loads of other crates, which ask again and again where each item is.

use crate::job::Job;
use rstar::{Envelope, PointDistance, RTreeObject};
use spade::{HasPosition, Point2};

const ITEMS_PER_CHECK: usize = 256;

/// An item. A few of many check for a cancel whenever they are asked for their place.
pub struct Cancellable<'a, T> {
    pub item: T,
    job: Option<&'a Job<'a>>,
}

impl<'a, T> Cancellable<'a, T> {
    pub fn all(items: impl Iterator<Item = T>, job: &'a Job<'a>) -> Vec<Self> {
        let wrap = |(item, count): (T, usize)| Cancellable {
            item,
            job: count.is_multiple_of(ITEMS_PER_CHECK).then_some(job),
        };
        items.zip(1..).map(wrap).collect()
    }

    fn asked(&self) -> &T {
        if let Some(job) = self.job {
            job.check_cancel();
        }
        &self.item
    }
}

impl<T: HasPosition> HasPosition for Cancellable<'_, T> {
    type Scalar = T::Scalar;

    fn position(&self) -> Point2<T::Scalar> {
        self.asked().position()
    }
}

impl<T: RTreeObject> RTreeObject for Cancellable<'_, T> {
    type Envelope = T::Envelope;

    fn envelope(&self) -> T::Envelope {
        self.asked().envelope()
    }
}

impl<T: PointDistance> PointDistance for Cancellable<'_, T> {
    fn distance_2(
        &self,
        point: &<T::Envelope as Envelope>::Point,
    ) -> <<T::Envelope as Envelope>::Point as rstar::Point>::Scalar {
        self.item.distance_2(point)
    }
}
