(* A mode is misspelt. *)
let first (pair @ locl) = fst pair
