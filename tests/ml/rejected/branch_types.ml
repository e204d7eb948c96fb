(* The branches of an `if` differ in type. *)
let describe n = if n > 0 then "positive" else 0
