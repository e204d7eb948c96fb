//! `check FILE` reads WebAssembly text with `wat` and validates it with `wasmparser`.
//! `run FILE SIZE` calls its export `run` in `wasmi`, and prints the result.

use std::error::Error;

fn main() -> Result<(), Box<dyn Error>> {
    let words: Vec<String> = std::env::args().skip(1).collect();
    match &words[..] {
        [command, file] if command == "check" => _ = wasmparser::validate(&wat::parse_file(file)?)?,
        [command, file, size] if command == "run" => {
            println!("{}", run(&wat::parse_file(file)?, size.parse()?)?)
        }
        _ => return Err("usage: wasm-peers check FILE | run FILE SIZE".into()),
    }
    Ok(())
}

fn run(binary: &[u8], size: i64) -> Result<i64, wasmi::Error> {
    let engine = wasmi::Engine::default();
    let (module, mut store) = (wasmi::Module::new(&engine, binary)?, wasmi::Store::new(&engine, ()));
    let instance = wasmi::Instance::new(&mut store, &module, &[])?;
    instance.get_typed_func::<i64, i64>(&store, "run")?.call(&mut store, size)
}
