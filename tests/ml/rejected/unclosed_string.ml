(* A string is never closed. *)
let () = print_string "hello
