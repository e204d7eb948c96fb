(* A partial application stands where its result is wanted. *)
let add a b = a + b
let () = print_int (add 1)
