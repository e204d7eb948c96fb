//! The rules of the language whose uses the generator counts.

macro_rules! rules {
    ($($rule:ident)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub enum Rule { $($rule),* }

        impl Rule {
            pub const ALL: &[Rule] = &[$(Rule::$rule),*];
        }
    };
}

rules! {
    Mov Add Sub Mul Div Rem DivOrBranch RemOrBranch And Or Xor Shl Shr Sar
    Jmp JmpRegister Beq Bneq Blt Blte Bgt Bgte BranchOnZero Bltu Bgteu Bsame Jtable
    HaltInt HaltOther Trap ImplicitTrap
    Fadd Fsub Fmul Fdiv Fsqrt Itof Ftoi Fbeq Fbneq Fblt Fblte Fbgt Fbgte
    Salloc Sfree Push Pop Sld Sst MovFromSp MovToSp SldPointer SstPointer SstChangesType
    Call CallNaming CallRegister Ret RetInstantiating TailCall CalleeSave SaveAndRestore
    CompoundStack Handler BorrowedArgument ReturnWithoutPopping
    Malloc New Snew Data Ld LdDeep St StInitialises Unpack Closure
    ObjectTuple ObjectCase ObjectElements ObjectFilled ObjectString DeepFieldOnStack
    Alen Ald Ast AldOrBranch AstOrBranch ArrayAccess BytesAccess Switch SwitchDefault Bheap
    PrintInt PrintChar PrintBytes EprintBytes PrintFloat ReadChar Exit UnaryMath BinaryMath
    UntypedLabel TypedArm Join Loop MachineRegister SpilledRegister FloatRegister
    ValueRegister ValueInt ValueFloat ValueNs ValueLabel ValueInstantiated ValueAs ValuePack
    ValueBareCase ValueUninitialised
    SubtypeNs SubtypeUninitialised SubtypeDeep SubtypeCode SubtypePackage SubtypePointer
    SubtypeLifetime SubtypeStack SubtypeRegisters
    ArgumentWritten ArgumentUnderscore ArgumentOmitted
    InferWord InferStack InferStackFromPointer InferAbsentRegister InferUnderLifetime
}

impl Rule {
    /// Only for a rule that is named after its instruction.
    pub(super) fn mnemonic(self) -> String {
        format!("{self:?}").to_lowercase()
    }
}
