(* A constructor is misspelt. *)
type colour = Red | Green

let favourite = Gren
