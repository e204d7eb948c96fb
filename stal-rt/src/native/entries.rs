//! The entry points of `abi::Entry`, which go between STAL's conventions and C's.

use core::arch::global_asm;
use core::mem::offset_of;

use super::{CONTEXT, Context, ORIGIN, exit, heap, start};
use crate::abi::{C_HEADROOM, INLINE_WORDS, context};

global_asm!(
    r#"
    .macro stal_function name
    .globl stal_rt_\name
    .hidden stal_rt_\name
    .type stal_rt_\name, @function
    stal_rt_\name:
    .endm
    .macro stal_end name
    .size stal_rt_\name, . - stal_rt_\name
    .endm

    // Each of the two sections of roots exists, even if no object has one.
    .pushsection stal_data, "aw", @progbits
    .balign 8
stal_first_root:
    .quad 0
    .popsection
    .pushsection stal_bss, "aw", @nobits
    .balign 8
stal_first_zero_root:
    .zero 8
    .popsection
    // Set in the thread that runs STAL code.
    .pushsection .tbss, "awT", @nobits
    stal_is_owner: .zero 1
    .popsection

    .pushsection .text
    // Else lld, told to drop what nothing refers to, would drop those two.
    .reloc ., R_X86_64_NONE, stal_first_root
    .reloc ., R_X86_64_NONE, stal_first_zero_root
    .p2align 4
    stal_function enter
        mov rax, qword ptr [rip + stal_is_owner@GOTTPOFF]
        cmp byte ptr fs:[rax], 0
        je 3f
    2:  lea r15, [rip + {context} + {origin}]
        // A callback is on the STAL stack already, and stays where it is.
        lea rax, [rsp + 8]
        cmp rax, [r15 + {stack_limit}]
        cmovb rax, [r15 + {stack_top}]
        cmp rax, [r15 + {stack_top}]
        cmova rax, [r15 + {stack_top}]
        ret
    3:  .irp register, rbp, rdi, rsi, rdx, rcx, r8, r9
        push \register
        .endr
        mov rbp, rsp
        and rsp, -16
        sub rsp, 64
        .irp n, 0, 1, 2, 3, 4, 5, 6, 7
        movsd qword ptr [rsp + 8 * \n], xmm\n
        .endr
        call {claim}
        .irp n, 0, 1, 2, 3, 4, 5, 6, 7
        movsd xmm\n, qword ptr [rsp + 8 * \n]
        .endr
        mov rsp, rbp
        .irp register, r9, r8, rcx, rdx, rsi, rdi, rbp
        pop \register
        .endr
        mov rax, qword ptr [rip + stal_is_owner@GOTTPOFF]
        mov byte ptr fs:[rax], 1
        jmp 2b
    stal_end enter

    stal_function start
        call stal_rt_enter
        mov rbx, rsp
        and rsp, -16
        call {report_closed_pipes}
        mov rcx, [rbx]
        mov rsp, [r15 + {stack_top}]
        jmp rcx
    stal_end start

    .p2align 4
    stal_function allocate
        .cfi_startproc
        // A small object may still fit its run.
        cmp rax, {inline_words}
        ja 3f
        lea rdx, [rcx + 2 * rax - 2]
        shl rdx, 4
        add rdx, r15
        shl rax, 3
        add rax, [rdx]
        cmp rax, [rdx + 8]
        ja 2f
        mov rcx, [rdx]
        mov [rdx], rax
        mov rax, rcx
        ret
    2:  sub rax, [rdx]
        shr rax, 3
    3:  test byte ptr [rsp - {headroom}], al
        // The collector finds the registers here, on the stack.
        .irp register, rbx, rsi, rdi, r8, r9, r10, r11, r12, r13, r14, rbp
        push \register
        .cfi_adjust_cfa_offset 8
        .cfi_rel_offset \register, 0
        .endr
        mov rbp, rsp
        .cfi_def_cfa_register rbp
        and rsp, -16
        sub rsp, 128
        .irp n, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14
        movsd qword ptr [rsp + 8 * \n], xmm\n
        .endr
        mov rdi, rax
        mov esi, ecx
        mov rdx, rbp
        call {allocate}
        .irp n, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14
        movsd xmm\n, qword ptr [rsp + 8 * \n]
        .endr
        mov rsp, rbp
        .cfi_def_cfa_register rsp
        .irp register, rbp, r14, r13, r12, r11, r10, r9, r8, rdi, rsi, rbx
        pop \register
        .cfi_adjust_cfa_offset -8
        .endr
        ret
        .cfi_endproc
    stal_end allocate

    stal_function halt_printing
        test byte ptr [rsp - {headroom}], al
        and rsp, -16
        mov rdi, rbx
        call {halt_printing}
    stal_end halt_printing

    stal_function halt
        test byte ptr [rsp - {headroom}], al
        and rsp, -16
        xor edi, edi
        call {exit}
    stal_end halt

    // A trap runs on a stack of its own, since the program's may be full.
    .macro stal_trap name, handler
    stal_function \name
        lea rsp, [rip + {spare_stack} + {spare_bytes}]
        mov rdi, rax
        mov rsi, rcx
        call \handler
    stal_end \name
    .endm
    stal_trap trap, {trap}
    stal_trap trap_division, {trap_division}
    stal_trap trap_index, {trap_index}
    stal_trap trap_length, {trap_length}
    stal_trap trap_stack, {trap_stack}
    .popsection
    "#,
    context = sym CONTEXT,
    origin = const ORIGIN,
    stack_limit = const context::STACK_LIMIT,
    stack_top = const offset_of!(Context, stack_top) - ORIGIN,
    inline_words = const INLINE_WORDS,
    headroom = const C_HEADROOM,
    spare_stack = sym start::SPARE_STACK,
    spare_bytes = const size_of::<start::SpareStack>(),
    claim = sym start::claim,
    report_closed_pipes = sym start::report_closed_pipes,
    allocate = sym heap::allocate,
    halt_printing = sym exit::halt_printing,
    exit = sym exit::stal_rt_exit,
    trap = sym exit::trap_with_text,
    trap_division = sym exit::trap_division,
    trap_index = sym exit::trap_index,
    trap_length = sym exit::trap_length,
    trap_stack = sym exit::trap_stack,
);

unsafe extern "C" {
    pub safe fn stal_rt_trap_stack() -> !;
}
