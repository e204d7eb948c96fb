(* An `if` without `else` has a value that is not `unit`. *)
let magnitude n = if n < 0 then -n
