(* Extensible variants are outside the subset. *)
type event = ..
