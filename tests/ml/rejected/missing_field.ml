(* A record lacks one of its fields. *)
type point = { x : int; y : int; z : int }

let origin = { x = 0; y = 0 }
