//! Words and objects that know what they are.

/// The index of an instruction in the program.
pub type Pc = u32;
/// The index of an object in the machine's table. A popped stack object keeps its own while anything points to it.
pub type ObjectId = u32;
/// The index of a case's name in the program.
pub type CaseId = u32;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Value {
    Ns,
    Int(i64),
    Float(f64),
    Code(Pc),
    /// A tuple, an array or `bytes`.
    Object(ObjectId),
    /// A case with a tuple. A `switch` turns it into the `Object`.
    Boxed(ObjectId),
    Bare(CaseId),
    /// The number of items that were on the stack.
    StackPointer(u32),
    /// Only in a field: one that has not been stored to.
    Uninitialised,
    /// Only on the stack: the room that an object takes.
    Space(ObjectId),
}

impl Value {
    /// Equality, under which a NaN is itself.
    pub fn is_same(self, other: Self) -> bool {
        if let (Self::Float(a), Self::Float(b)) = (self, other) {
            a.to_bits() == b.to_bits()
        } else {
            self == other
        }
    }

    pub fn object(self) -> Option<ObjectId> {
        match self {
            Self::Object(id) | Self::Boxed(id) | Self::Space(id) => Some(id),
            _ => None,
        }
    }
}

#[derive(Clone, Debug)]
pub enum Body {
    Tuple(Box<[Value]>),
    Case(CaseId, Box<[Value]>),
    Array(Box<[Value]>),
    Bytes(Box<[u8]>),
    /// A stack object after the instruction that popped it.
    Popped(Pc),
    /// An entry of the table that is not in use.
    Free,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Home {
    Static,
    Heap,
    /// With the instruction that made it.
    Stack(Pc),
}

#[derive(Clone, Debug)]
pub struct Object {
    pub body: Body,
    pub home: Home,
    /// Whether it has a word for its case, on the processor.
    pub is_tagged: bool,
}

impl Object {
    pub fn values(&self) -> &[Value] {
        match &self.body {
            Body::Tuple(values) | Body::Case(_, values) | Body::Array(values) => values,
            Body::Bytes(_) | Body::Popped(_) | Body::Free => &[],
        }
    }

    /// Its size on the processor, which is what the limits and the statistics count.
    pub fn native_bytes(&self) -> u64 {
        match &self.body {
            Body::Tuple(fields) | Body::Case(_, fields) => {
                8 * (fields.len().max(1) as u64 + u64::from(self.is_tagged))
            }
            Body::Array(elements) => sequence_bytes(false, elements.len() as u64),
            Body::Bytes(bytes) => sequence_bytes(true, bytes.len() as u64),
            Body::Popped(_) | Body::Free => 0,
        }
    }
}

/// The size of an array or of `bytes` on the processor.
pub fn sequence_bytes(is_bytes: bool, length: u64) -> u64 {
    (if is_bytes { length / 8 + 2 } else { length + 1 }).saturating_mul(8)
}
