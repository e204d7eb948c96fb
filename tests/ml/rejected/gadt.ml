(* GADTs are outside the subset. *)
type _ term = Number : int -> int term
