(* A pattern binds a name twice. *)
let same = function x, x -> true
