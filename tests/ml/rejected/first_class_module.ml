(* First-class modules are outside the subset. *)
let packed = (module List : Sequence)
