(* A parameter is used at two types. *)
let both f = (f 1, f true)
