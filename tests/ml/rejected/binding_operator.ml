(* Binding operators are outside the subset. *)
let sum a b = let* x = a in Some (x + b)
