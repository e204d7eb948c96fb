(* A local function is put in a list that outlives it. *)
let handlers = ref []

let install step =
  let local_ advance n = n + step in
  handlers := advance :: !handlers

let () = install (read_int ()); List.iter (fun f -> print_int (f 1)) !handlers
