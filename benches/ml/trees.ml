(* Allocation and garbage collection: builds and walks many complete binary
   trees of several depths while one large tree stays alive. *)

type tree = Leaf | Node of tree * int * tree

let rec build depth label =
  if depth = 0 then Leaf
  else
    let left = build (depth - 1) (2 * label) in
    let right = build (depth - 1) ((2 * label) + 1) in
    Node (left, label land 255, right)

let rec total = function
  | Leaf -> 0
  | Node (left, label, right) -> total left + label + total right

(* Builds [count] trees, dropping each before it starts the next. *)
let churn depth count =
  let sum = ref 0 in
  for label = 1 to count do
    sum := !sum + total (build depth label)
  done;
  !sum

(* Every depth allocates about the same number of nodes. *)
let run max_depth =
  let kept = build max_depth 1 in
  let rec from depth =
    if depth > max_depth then 0
    else churn depth (24 lsl (max_depth - depth)) + from (depth + 2)
  in
  let dropped = from 4 in
  Printf.printf "dropped %d kept %d\n" dropped (total kept)

let max_depth = 18

let () = run max_depth
