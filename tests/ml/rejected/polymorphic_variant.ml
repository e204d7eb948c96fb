(* Polymorphic variants are outside the subset. *)
let state = `Open
