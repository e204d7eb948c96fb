(* Inline records are outside the subset. *)
type shape = Circle of { radius : int }
