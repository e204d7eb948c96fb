(* A function is given more arguments than it takes. *)
let add a b = a + b
let () = print_int (add 1 2 3)
