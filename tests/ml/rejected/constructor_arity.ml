(* A constructor is given too few arguments. *)
type tree = Leaf | Node of tree * int * tree

let single n = Node (Leaf, n)
