(* Optional arguments are outside the subset. *)
let step ?(by = 1) n = n + by
