//! Names the premises that keep a program safe, so that a test can switch off each in turn and see it missed.
//! Without the feature `weakened`, which only that test uses, a premise is just its condition.

use crate::types::Ty;

macro_rules! premises {
    ($($(#[doc = $doc:literal])+ $name:ident,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Premise {
            $($(#[doc = $doc])+ $name,)*
        }

        #[cfg(feature = "weakened")]
        impl Premise {
            pub const ALL: &[Self] = &[$(Self::$name,)*];
        }
    };
}

premises! {
    /// An operand has the type that its instruction works on.
    OperandFits,
    /// What is put in a field or an element has its type.
    StoredValueFits,
    /// What is packed has the type that the package hides.
    PackedValueFits,
    /// `as` only goes to a supertype.
    WidenedValueFits,
    /// At a jump, each register has the type that the target needs.
    RegistersFit,
    /// The same for the stack.
    StackFits,
    /// Only a float goes in a float register.
    FloatRegisterHoldsFloat,
    /// A field is set before it is read.
    FieldIsSet,
    /// `?` is only for a `^0` field.
    HoleIsUnset,
    /// A `switch` has an arm for every case.
    CasesAreCovered,
    /// A pointer into the stack describes a tail of it.
    PointerIsValid,
    /// An object is live when it is looked into.
    ObjectIsLive,
    /// A `deep` field is never stored to.
    DeepFieldIsFixed,
    /// Only an object on the stack takes a lifetime into its `deep` fields.
    HeapHoldsNoLifetime,
    /// A subtype has no lifetime that its supertype lacks.
    LifetimeOnlyGrows,
    /// A subtype has every field set that its supertype has.
    FlagsOnlyFall,
    /// A subtype has the same `deep` fields.
    DeepFieldsAgree,
    /// A field that can be stored to has the same type in a subtype.
    PlainFieldIsInvariant,
    /// A `deep` field has a subtype in a subtype.
    DeepFieldIsCovariant,
    /// Code needs no more than its supertype does.
    CodeIsContravariant,
    /// A package or a pointer is a subtype only if what is in it is.
    ContentsAreCovariant,
    /// A subtype of a tuple has as many fields.
    TuplesAreEquallyWide,
    /// A stack variable is no subtype of a slot.
    VariableIsNoSlot,
    /// A slot that is used or popped is above every stack variable.
    SlotIsVisible,
    /// A register is written before it is read.
    RegisterIsSet,
    /// A tuple has the field that is used.
    FieldExists,
    /// A new tuple is given each of its fields.
    FieldsAreCounted,
    /// A C function is given each of its arguments.
    ArgumentsAreCounted,
    /// Only one instruction goes to a label without a type.
    LabelHasOneWayIn,
    /// An export has a subtype of its import's type.
    ExportFitsImport,
    /// Two files mean the same by a variant that they share.
    VariantsAreAlike,
}

impl Premise {
    /// Whether the premise is met, given its condition.
    #[inline(always)]
    pub(crate) fn holds(self, condition: bool) -> bool {
        #[cfg(feature = "weakened")]
        if SWITCHED_OFF.get() == Some(self) {
            return true;
        }
        condition
    }

    /// The same, for a premise that there is a type to find. Without the premise, a missing one is `int`.
    #[inline(always)]
    pub(crate) fn finds(self, ty: Option<Ty>) -> Option<Ty> {
        ty.or(self.holds(false).then_some(Ty::INT))
    }
}

#[cfg(feature = "weakened")]
thread_local! {
    static SWITCHED_OFF: std::cell::Cell<Option<Premise>> = const { std::cell::Cell::new(None) };
}

/// Runs `task` with the premise switched off on this thread, which is where a small module is checked.
#[cfg(feature = "weakened")]
pub fn without<T>(premise: Premise, task: impl FnOnce() -> T) -> T {
    let outer = SWITCHED_OFF.replace(Some(premise));
    let result = task();
    SWITCHED_OFF.set(outer);
    result
}
