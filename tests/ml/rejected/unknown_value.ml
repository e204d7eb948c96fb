(* A name is misspelt. *)
let () = print_endlin "hello"
