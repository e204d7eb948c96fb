(* An object of the function's region is put in the result after `exclave`. *)
let wrap n =
  let inner @ local = (n, n + 1) in
  exclave Some inner

let () = match wrap (read_int ()) with Some (a, b) -> print_int (a + b) | None -> ()
