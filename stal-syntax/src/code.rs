//! The stable codes of diagnostics.

macro_rules! codes {
    ($($(#[doc = $doc:literal])+ $name:ident = $text:literal,)*) => {
        /// The kind of fault that a diagnostic reports. A code never changes its meaning.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Code {
            $($(#[doc = $doc])+ $name,)*
        }

        impl Code {
            /// Every code, in numerical order.
            pub const ALL: &[Self] = &[$(Self::$name,)*];

            /// The code as users see it, such as `E0302`.
            pub fn as_str(self) -> &'static str {
                match self {
                    $(Self::$name => $text,)*
                }
            }

            /// What the code means, in a sentence.
            pub fn summary(self) -> &'static str {
                match self {
                    $(Self::$name => concat!($($doc),+).trim_start(),)*
                }
            }
        }
    };
}

codes! {
    /// Bytes outside a comment are not Unicode text.
    Encoding = "E0001",
    /// A character starts no token.
    StrayCharacter = "E0002",
    /// A number, string or backquoted name is malformed or out of range.
    BadLiteral = "E0003",
    /// The grammar expects something else.
    Syntax = "E0004",
    /// No instruction has this mnemonic.
    UnknownInstruction = "E0005",
    /// Control would run off the end of a block, or into a label.
    FallsThrough = "E0006",
    /// The input goes past a limit.
    Limit = "E0007",
    /// A name is declared twice in one name space or list.
    Duplicate = "E0101",
    /// No label has this name.
    UnknownLabel = "E0102",
    /// No type has this name.
    UnknownType = "E0103",
    /// No built-in or `extern` has this name.
    UnknownFunction = "E0104",
    /// The type has no such case.
    UnknownCase = "E0105",
    /// An abbreviation expands to itself.
    CyclicAbbreviation = "E0106",
    /// An instruction binds a type variable that is already in scope.
    ReboundVariable = "E0107",
    /// A label without a type is not the target of exactly one jump above it.
    UntypedLabel = "E0108",
    /// An `export` names a label that this file only imports.
    ExportedImport = "E0109",
    /// The name cannot be that of a C function.
    BadCName = "E0110",
    /// A stack type stands where a word type belongs, or the reverse.
    Kind = "E0201",
    /// There are too many or too few arguments.
    ArgumentCount = "E0202",
    /// A field that must be set when its object is made is marked `^0`.
    UnsetFlag = "E0203",
    /// A float register is given a type other than `float`.
    FloatRegister = "E0204",
    /// A type argument cannot be inferred.
    CannotInfer = "E0205",
    /// A value does not have the type that its place needs.
    Mismatch = "E0301",
    /// The state does not meet the precondition of a jump's target.
    Precondition = "E0302",
    /// A register is read that has no type here.
    UnsetRegister = "E0303",
    /// An operand is the wrong sort of thing for the instruction.
    WrongOperand = "E0304",
    /// A tuple has no field with this index.
    FieldIndex = "E0305",
    /// A field is read before it is initialised.
    UninitialisedField = "E0306",
    /// An instruction needs `sp` where the stack has been forgotten.
    NoStack = "E0307",
    /// A stack slot is not visible.
    HiddenSlot = "E0308",
    /// A pointer into the stack no longer matches the stack.
    StalePointer = "E0309",
    /// An object's contents do not fit its type.
    BadObject = "E0310",
    /// A `switch` leaves out a case.
    MissingCase = "E0311",
    /// A `call` or `ret` finds no return address on top of the stack.
    NoReturnAddress = "E0312",
    /// An object on the stack is used after it was popped.
    DeadObject = "E0401",
    /// An object on the stack goes where it could outlive its frame.
    Escape = "E0402",
    /// A `deep` field is stored to.
    StoreToDeep = "E0403",
    /// No file exports an imported label.
    MissingExport = "E0501",
    /// Two files export one name, or both define `main`.
    DoubledExport = "E0502",
    /// An export's type does not fit its import's.
    LinkType = "E0503",
    /// Two files mean different variants by one name.
    LinkVariant = "E0504",
    /// An object file or its typed interface cannot be read.
    BadObjectFile = "E0505",
    /// The file trusts C code, and that was ruled out.
    TrustsC = "E0506",
    /// A `cexport` takes a name that the runtime uses.
    ReservedCName = "E0507",
    /// The program has no `main`.
    NoMain = "E0508",
    /// The emulator was given something that only the processor can run.
    NotEmulated = "E0509",
    /// ML text does not follow the grammar.
    MlSyntax = "E0601",
    /// An ML program uses a part of OCaml that is outside the subset.
    MlUnsupported = "E0602",
    /// An ML name is not defined.
    MlUnbound = "E0603",
    /// An ML expression or pattern has the wrong type.
    MlType = "E0604",
    /// An ML record, constructor, pattern or format is ill-formed.
    MlMalformed = "E0605",
    /// A value that is promised to be local escapes its region.
    MlEscape = "E0606",
    /// An `exclave` is not in tail position.
    MlStrayExclave = "E0607",
    /// An ML match leaves out some values.
    MlMissingCase = "W0601",
    /// No value reaches a case of an ML match.
    MlUnusedCase = "W0602",
}

impl Code {
    /// Whether the input is accepted all the same.
    pub fn is_warning(self) -> bool {
        self.as_str().starts_with('W')
    }
}

impl std::fmt::Display for Code {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(self.as_str())
    }
}
