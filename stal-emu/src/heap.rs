//! The table of objects, and its collector. Values know whether they are pointers, so it is exact.

use crate::value::{Body, Home, Object, ObjectId, Value};

/// The least of the host's memory that is allocated between two collections.
const LEAST_ALLOWANCE: u64 = 8 << 20;

#[derive(Clone)]
pub struct Heap {
    pub objects: Vec<Object>,
    free: Vec<ObjectId>,
    /// What the objects on the heap would take on the processor, garbage included.
    pub native_bytes: u64,
    /// What they take here, with the stack's objects.
    pub host_bytes: u64,
    collect_at: u64,
}

fn host_bytes(object: &Object) -> u64 {
    size_of::<Object>() as u64
        + if matches!(object.body, Body::Bytes(_)) {
            object.native_bytes()
        } else {
            size_of_val(object.values()) as u64
        }
}

impl Heap {
    pub fn new(data: Vec<Object>) -> Self {
        let host_bytes = data.iter().map(host_bytes).sum();
        Self {
            objects: data,
            free: Vec::new(),
            native_bytes: 0,
            host_bytes,
            collect_at: 2 * host_bytes + LEAST_ALLOWANCE,
        }
    }

    /// What `host_bytes` leaves out: the free entries of the table, and the allocator's own words beside each object.
    pub fn overhead_bytes(&self) -> u64 {
        (size_of::<Object>() * self.free.len() + 16 * self.objects.len()) as u64
    }

    pub fn is_due(&self) -> bool {
        self.host_bytes >= self.collect_at
    }

    pub fn add(&mut self, object: Object) -> ObjectId {
        self.count(&object);
        match self.free.pop() {
            Some(id) => {
                self.objects[id as usize] = object;
                id
            }
            None => {
                self.objects.push(object);
                self.objects.len() as ObjectId - 1
            }
        }
    }

    fn count(&mut self, object: &Object) {
        self.host_bytes += host_bytes(object);
        if object.home == Home::Heap {
            self.native_bytes += object.native_bytes();
        }
    }

    /// Which objects static data and `roots` can reach.
    pub fn reachable(&self, roots: [&[Value]; 2]) -> Vec<bool> {
        let mut reached = vec![false; self.objects.len()];
        let statics = self.objects.iter().take_while(|object| object.home == Home::Static).count();
        reached[..statics].fill(true);
        let mut pending: Vec<&[Value]> =
            self.objects[..statics].iter().map(Object::values).chain(roots).collect();
        while let Some(values) = pending.pop() {
            for id in values.iter().filter_map(|value| value.object()) {
                if !std::mem::replace(&mut reached[id as usize], true) {
                    pending.push(self.objects[id as usize].values());
                }
            }
        }
        reached
    }

    pub fn collect(&mut self, roots: [&[Value]; 2]) {
        let (reached, mut objects) = (self.reachable(roots), std::mem::take(&mut self.objects));
        objects.truncate(reached.iter().rposition(|&reached| reached).map_or(0, |last| last + 1));
        (self.native_bytes, self.host_bytes) = (0, 0);
        self.free.clear();
        for (id, object) in objects.iter_mut().enumerate().rev() {
            if reached[id] {
                self.count(object);
            } else {
                object.body = Body::Free;
                self.free.push(id as ObjectId);
            }
        }
        // The next collection will cost about as much as this one, so as much may be allocated before it.
        let cost =
            self.host_bytes + (size_of_val(roots[1]) + size_of::<Object>() * self.free.len() / 2) as u64;
        (self.objects, self.collect_at) = (objects, self.host_bytes + cost.max(LEAST_ALLOWANCE));
    }
}
