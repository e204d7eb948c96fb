(* The same program as binary-trees.stal. *)
type tree = Leaf | Node of tree * tree

(* A constant [Node (Leaf, Leaf)] would be made only once, so the leaf is an argument. *)
let rec make leaf depth =
  if depth = 0 then Node (leaf, leaf) else Node (make leaf (depth - 1), make leaf (depth - 1))

let rec count = function
  | Leaf -> 0
  | Node (Leaf, _) -> 1
  | Node (left, right) -> count left + count right + 1

let print_count nodes = print_endline (string_of_int nodes)

let () =
  print_count (count (make Leaf 19));
  let kept = make Leaf 18 in
  for stage = 2 to 9 do
    let nodes = ref 0 in
    for _ = 1 to 1 lsl (22 - 2 * stage) do
      nodes := !nodes + count (make Leaf (2 * stage))
    done;
    print_count !nodes
  done;
  print_count (count kept)
