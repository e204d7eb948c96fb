(* A module has no such value. *)
let size = List.lenght [ 1 ]
