(* A pattern cannot open a module. *)
let first = function Option.(Some x) -> x | None -> 0
