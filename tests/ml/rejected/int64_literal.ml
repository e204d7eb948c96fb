(* Sized integers are outside the subset. *)
let big = 1L
