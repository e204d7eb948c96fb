(* An argument does not fit its conversion. *)
let () = Printf.printf "%d items\n" 2.5
