(* An argument has the wrong type. *)
let double n = 2 * n
let () = print_int (double "four")
