//! Calls a function that is written in STAL.

// SAFETY: the signature is that of the `cexport`, and verified code is safe for any argument.
unsafe extern "C" {
    safe fn triple(n: i64) -> i64;
}

fn main() {
    println!("{}", triple(14));
}
