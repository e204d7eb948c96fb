//! The functions that `ccall` knows without a declaration. `exit` is in `exit.rs`.

use core::fmt::Write;

use super::exit::unless_output_failed;
use super::stdio::Stream;
use crate::report::Fixed;

#[unsafe(no_mangle)]
extern "C" fn stal_rt_print_int(value: i64) {
    unless_output_failed(write!(Stream::output(), "{value}"));
}

#[unsafe(no_mangle)]
extern "C" fn stal_rt_print_char(value: i64) {
    unless_output_failed(Stream::output().write(&[value as u8]));
}

/// # Safety
///
/// `first` must be the first byte of a `bytes` object, which must outlive the result.
unsafe fn contents<'a>(first: *const u8) -> &'a [u8] {
    // SAFETY: the word before the first byte is the length.
    unsafe { core::slice::from_raw_parts(first, first.cast::<usize>().sub(1).read()) }
}

/// # Safety
///
/// `first` must be the first byte of a `bytes` object.
#[unsafe(no_mangle)]
unsafe extern "C" fn stal_rt_print_bytes(first: *const u8) {
    // SAFETY: the caller says so.
    unless_output_failed(Stream::output().write(unsafe { contents(first) }));
}

/// # Safety
///
/// `first` must be the first byte of a `bytes` object.
#[unsafe(no_mangle)]
unsafe extern "C" fn stal_rt_eprint_bytes(first: *const u8) {
    unless_output_failed(Stream::output().flush());
    // SAFETY: the caller says so. If standard error fails, there is nowhere left to say so.
    _ = Stream::errors().write(unsafe { contents(first) });
}

#[unsafe(no_mangle)]
extern "C" fn stal_rt_print_float(value: f64, decimals: i64) {
    unless_output_failed(write!(Stream::output(), "{}", Fixed { value, decimals }));
}

#[unsafe(no_mangle)]
extern "C" fn stal_rt_read_char() -> i64 {
    // SAFETY: it takes no arguments.
    unsafe { libc::getchar() }.into()
}

macro_rules! mathematics {
    ($($symbol:ident = $function:ident($($argument:ident),*),)*) => {$(
        #[unsafe(no_mangle)]
        extern "C" fn $symbol($($argument: f64),*) -> f64 {
            libm::$function($($argument),*)
        }
    )*};
}

mathematics! {
    stal_rt_sin = sin(x),
    stal_rt_cos = cos(x),
    stal_rt_tan = tan(x),
    stal_rt_atan = atan(x),
    stal_rt_exp = exp(x),
    stal_rt_log = log(x),
    stal_rt_floor = floor(x),
    stal_rt_atan2 = atan2(y, x),
    stal_rt_pow = pow(x, y),
    stal_rt_asin = asin(x),
    stal_rt_acos = acos(x),
    stal_rt_sinh = sinh(x),
    stal_rt_cosh = cosh(x),
    stal_rt_tanh = tanh(x),
    stal_rt_log10 = log10(x),
    stal_rt_log1p = log1p(x),
    stal_rt_expm1 = expm1(x),
    stal_rt_hypot = hypot(x, y),
    stal_rt_fmod = fmod(x, y),
}
