(* A search tree is built and rebuilt in the caller's region. *)
(* heap bytes: 0 *)
(* stack: 64K *)
type tree = Leaf | Node of tree * int * tree

let rec insert key (tree @ local) = exclave
  match tree with
  | Leaf -> Node (Leaf, key, Leaf)
  | Node (left, own, right) ->
      if key < own then Node (insert key left, own, right)
      else if key > own then Node (left, own, insert key right)
      else tree

let rec grow n seed (tree @ local) =
  if n = 0 then tree else exclave grow (n - 1) (seed * 75 mod 257) (insert seed tree)

let rec height (tree @ local) =
  match tree with Leaf -> 0 | Node (left, _, right) -> 1 + max (height left) (height right)

let () =
  for seed = 1 to 20 do print_int (height (grow 30 seed Leaf)); print_char ' ' done;
  print_newline ()
