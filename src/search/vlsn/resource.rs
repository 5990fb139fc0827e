//! Terms that add up along routes, evaluated by joining a route's head to its tail.

use super::{Exchange, Routing, Term};

/// Something that a route uses up, such as distance or time.
pub(crate) trait Resource {
    /// What matters of a route's head, or of its tail.
    type Label: Copy;

    /// The label of an empty head, and of an empty tail.
    fn depot(&self) -> Self::Label;

    /// The label of a head with one more element at its end.
    fn append(&self, head: Self::Label, element: usize) -> Self::Label;

    /// The label of a tail with one more element at its front.
    fn prepend(&self, element: usize, tail: Self::Label) -> Self::Label;

    /// The value of the whole route, wherever it is cut.
    fn join(&self, head: Self::Label, tail: Self::Label) -> i64;
}

/// The sum of a resource over the routes. A delta takes time for the elements that enter, and for
/// those between them and the gap.
pub(crate) struct AlongRoutes<R: Resource> {
    resource: R,
    /// `routes[r]` has the labels of route r.
    routes: Vec<Labelled<R::Label>>,
}

/// The labels of one route.
struct Labelled<Label> {
    /// `cuts[p]` has the label of the first p elements, and that of the rest.
    cuts: Vec<[Label; 2]>,
    /// This is the value of the whole route.
    value: i64,
}

impl<R: Resource> AlongRoutes<R> {
    pub fn new(resource: R) -> Self {
        AlongRoutes { resource, routes: Vec::new() }
    }

    #[inline]
    fn extend(&self, head: R::Label, elements: &[usize]) -> R::Label {
        elements.iter().fold(head, |head, &element| self.resource.append(head, element))
    }

    /// Labels a route anew.
    fn label(&mut self, route: usize, members: &[usize]) {
        let resource = &self.resource;
        let Labelled { cuts, value } = &mut self.routes[route];
        cuts.clear();
        cuts.resize(members.len() + 1, [resource.depot(); 2]);
        for (front, back) in (0..members.len()).zip((0..members.len()).rev()) {
            cuts[front + 1][0] = resource.append(cuts[front][0], members[front]);
            cuts[back][1] = resource.prepend(members[back], cuts[back + 1][1]);
        }
        *value = resource.join(cuts[0][0], cuts[0][1]);
    }
}

impl<R: Resource> Term<Routing> for AlongRoutes<R> {
    fn value(&self, routing: &Routing) -> i64 {
        let depot = self.resource.depot();
        let whole = |members: &Vec<usize>| self.resource.join(self.extend(depot, members), depot);
        routing.members().iter().map(whole).sum()
    }

    #[inline]
    fn delta(&self, routing: &Routing, step: Exchange) -> i64 {
        let Labelled { cuts, value } = &self.routes[step.group];
        if step.leaving.is_empty() {
            let [head, tail] = cuts[step.position];
            return self.resource.join(self.extend(head, step.entering), tail) - value;
        }
        let members = &routing.members()[step.group];
        let gap = routing.gap(step);
        // Those that enter go before the gap or after it. The tail from `rest` on is unchanged.
        let (head, rest) = if step.position <= gap.start {
            let head = self.extend(cuts[step.position][0], step.entering);
            (self.extend(head, &members[step.position..gap.start]), gap.end)
        } else {
            let rest = step.position + gap.len();
            let head = self.extend(cuts[gap.start][0], &members[gap.end..rest]);
            (self.extend(head, step.entering), rest)
        };
        self.resource.join(head, cuts[rest][1]) - value
    }

    fn reset(&mut self, routing: &Routing) {
        self.routes.resize_with(routing.members().len(), || Labelled { cuts: vec![], value: 0 });
        for (route, members) in routing.members().iter().enumerate() {
            self.label(route, members);
        }
    }

    fn update(&mut self, routing: &Routing, applied: Exchange) {
        self.label(applied.group, &routing.members()[applied.group]);
    }
}
