(* Lazy values are outside the subset. *)
let answer = lazy (6 * 7)
