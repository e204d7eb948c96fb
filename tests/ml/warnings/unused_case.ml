(* A case comes after one that takes everything. *)
let name = function 0 -> "none" | _ -> "many" | 1 -> "one"
let () = List.iter (fun n -> print_endline (name n)) [ 0; 1; 2 ]
