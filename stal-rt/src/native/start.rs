//! Starting up: the settings, the memory, and the handler that turns a fault in the guard into a trap.

use core::ffi::{CStr, c_int, c_void};
use core::ptr::null_mut;
use core::sync::atomic::{AtomicBool, Ordering};

use super::exit::{fail, print_stats};
use super::heap::Heap;
use super::memory::{self, GUARD_BYTES};
use super::{CONTEXT, Global, HEAP, entries};
use crate::abi::C_HEADROOM;
use crate::report::ERROR_STATUS;
use crate::settings::{self, DEFAULT_STACK, HEAP_VARIABLE, SIZE_SYNTAX, STACK_VARIABLE, STRESS_VARIABLE};

#[repr(C, align(16))]
pub struct SpareStack([u8; 128 << 10]);

/// For traps, and for the fault handler.
// SAFETY: it holds only bytes.
pub static SPARE_STACK: Global<SpareStack> = unsafe { Global::zeroed() };
// SAFETY: all zeros is the default action.
static PREVIOUS_ACTION: Global<libc::sigaction> = unsafe { Global::zeroed() };
static CLAIMED: AtomicBool = AtomicBool::new(false);

/// Runs when a thread first enters STAL code.
pub extern "C" fn claim() {
    if CLAIMED.swap(true, Ordering::Relaxed) {
        fail(format_args!(
            "STAL code was called from a second thread; only the first thread that calls it may do so"
        ));
    }
    let stack_bytes = size_setting(STACK_VARIABLE).unwrap_or(DEFAULT_STACK as usize);
    let heap_bytes = size_setting(HEAP_VARIABLE).unwrap_or_else(|| memory::physical_bytes() / 2);
    let stress = setting(STRESS_VARIABLE).is_some_and(settings::is_switched_on);
    let Some(memory) = memory::reserve(stack_bytes + C_HEADROOM as usize, heap_bytes) else {
        fail(format_args!(
            "cannot reserve memory for a stack of {stack_bytes} bytes; STAL_STACK sets its size"
        ));
    };
    // SAFETY: only this thread gets here, once, and no STAL code has run yet. The memory is newly mapped.
    unsafe {
        let context = &mut *CONTEXT.get();
        (context.stack_limit, context.stack_top) = (memory.stack.start, memory.stack.end);
        context.lowest_sp = context.stack_top;
        HEAP.get().write(Heap::new(memory.heap, memory.heap_bytes, stress));
        libc::atexit(print_stats);
    }
    catch_overflow();
}

/// For a program that starts in STAL. It then ends on a closed pipe as the emulator does, and not by a signal.
pub extern "C" fn report_closed_pipes() {
    extern "C" fn report(_: c_int) {
        const MESSAGE: &str = "error: cannot write to standard output: Broken pipe\n";
        // SAFETY: both may be called in a signal handler, and the pointer and length are those of a string.
        unsafe {
            libc::write(libc::STDERR_FILENO, MESSAGE.as_ptr().cast(), MESSAGE.len());
            libc::_exit(ERROR_STATUS.into());
        }
    }
    // SAFETY: `report` has the signature of a handler. Any action but the default is put back as it was.
    unsafe {
        let before = libc::signal(libc::SIGPIPE, report as extern "C" fn(c_int) as usize);
        if before != libc::SIG_DFL {
            libc::signal(libc::SIGPIPE, before);
        }
    }
}

fn setting(name: &CStr) -> Option<&'static [u8]> {
    // SAFETY: `getenv` gives null or a C string, which is used before the environment can change.
    unsafe { libc::getenv(name.as_ptr()).as_ref().map(|text| CStr::from_ptr(text).to_bytes()) }
}

fn size_setting(name: &CStr) -> Option<usize> {
    let size = settings::parse_size(setting(name).filter(|text| !text.is_empty())?);
    Some(size.unwrap_or_else(|| fail(format_args!("{} must be {SIZE_SYNTAX}", name.to_str().unwrap_or(""))))
        as usize)
}

fn catch_overflow() {
    // SAFETY: all zeros is valid for these C structures, every pointer is to a live value, and the handler has
    // the signature that `SA_SIGINFO` calls for.
    unsafe {
        let mut current: libc::stack_t = core::mem::zeroed();
        libc::sigaltstack(null_mut(), &raw mut current);
        if current.ss_flags & libc::SS_DISABLE != 0 {
            let spare = libc::stack_t {
                ss_sp: SPARE_STACK.get().cast(),
                ss_flags: 0,
                ss_size: size_of::<SpareStack>(),
            };
            libc::sigaltstack(&raw const spare, null_mut());
        }
        let mut action: libc::sigaction = core::mem::zeroed();
        action.sa_sigaction = on_fault as Handler as usize;
        action.sa_flags = libc::SA_SIGINFO | libc::SA_ONSTACK;
        libc::sigaction(libc::SIGSEGV, &raw const action, PREVIOUS_ACTION.get());
        // A blocked fault would kill the process, and a signal mask is inherited.
        let mut faults: libc::sigset_t = core::mem::zeroed();
        libc::sigaddset(&raw mut faults, libc::SIGSEGV);
        libc::sigprocmask(libc::SIG_UNBLOCK, &raw const faults, null_mut());
    }
}

type Handler = unsafe extern "C" fn(c_int, *mut libc::siginfo_t, *mut c_void);

/// # Safety
///
/// Only the kernel may call it, as a signal handler.
unsafe extern "C" fn on_fault(signal: c_int, info: *mut libc::siginfo_t, machine: *mut c_void) {
    // SAFETY: the kernel passes a valid `info`. A fault that is not ours goes to the handler that was there
    // before, by the signature that its flags declare, or is raised again under the action that was there.
    unsafe {
        let (limit, previous) = ((*CONTEXT.get()).stack_limit, &*PREVIOUS_ACTION.get());
        if (limit - GUARD_BYTES..limit).contains(&((*info).si_addr() as usize)) {
            entries::stal_rt_trap_stack();
        }
        match previous.sa_sigaction {
            libc::SIG_DFL | libc::SIG_IGN => {
                libc::sigaction(signal, previous, null_mut());
                libc::raise(signal);
            }
            handler if previous.sa_flags & libc::SA_SIGINFO != 0 => {
                core::mem::transmute::<usize, Handler>(handler)(signal, info, machine);
            }
            handler => core::mem::transmute::<usize, extern "C" fn(c_int)>(handler)(signal),
        }
    }
}
