(* A persistent map from integers, kept balanced as an AA tree: counts how
   often each pseudo-random key is drawn, with one lookup and one insertion
   for each draw, then folds over the result. *)

module Int_map = struct
  (* A node holds its level, left child, key, value and right child. *)
  type 'a t = Empty | Node of int * 'a t * int * 'a * 'a t

  let empty = Empty

  (* Turns a left child on its parent's level into the parent. *)
  let skew = function
    | Node (level, Node (below, a, k1, v1, b), k2, v2, c) when below = level ->
        Node (level, a, k1, v1, Node (level, b, k2, v2, c))
    | tree -> tree

  (* Lifts the middle one of three nodes on the same level. *)
  let split = function
    | Node (level, a, k1, v1, Node (_, b, k2, v2, (Node (far, _, _, _, _) as c)))
      when far = level ->
        Node (level + 1, Node (level, a, k1, v1, b), k2, v2, c)
    | tree -> tree

  let rec add key value = function
    | Empty -> Node (1, Empty, key, value, Empty)
    | Node (level, left, k, v, right) ->
        if key < k then
          split (skew (Node (level, add key value left, k, v, right)))
        else if key > k then
          split (Node (level, left, k, v, add key value right))
        else Node (level, left, key, value, right)

  let rec find_opt key = function
    | Empty -> None
    | Node (_, left, k, v, right) ->
        if key < k then find_opt key left
        else if key > k then find_opt key right
        else Some v

  let rec fold f tree acc =
    match tree with
    | Empty -> acc
    | Node (_, left, k, v, right) -> fold f right (f k v (fold f left acc))
end

let next seed = ((seed * 1664525) + 1013904223) land 0x3FFFFFFF

let rec tally counts seed draws =
  if draws = 0 then counts
  else
    let key = (seed lsr 8) mod 50_000 in
    let seen =
      match Int_map.find_opt key counts with Some n -> n | None -> 0
    in
    tally (Int_map.add key (seen + 1) counts) (next seed) (draws - 1)

let run draws =
  let counts = tally Int_map.empty 1 draws in
  let keys = Int_map.fold (fun _ _ n -> n + 1) counts 0 in
  let hash =
    Int_map.fold (fun k v h -> ((h * 31) + (k * v)) land 0x3FFFFFFF) counts 0
  in
  Printf.printf "keys %d hash %d\n" keys hash

let draws = 420_000

let () = run draws
