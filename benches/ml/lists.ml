(* List processing: a merge sort of pseudo-random numbers, run-length
   encoding, and pipelines of map, filter, partition and fold. *)

let next seed = ((seed * 1664525) + 1013904223) land 0x3FFFFFFF

let numbers seed count =
  let rec loop seed count acc =
    if count = 0 then acc
    else loop (next seed) (count - 1) (((seed lsr 10) mod 2000) :: acc)
  in
  loop (next seed) count []

let rec merge before xs ys =
  match (xs, ys) with
  | [], rest | rest, [] -> rest
  | x :: xs', y :: ys' ->
      if before y x then y :: merge before xs ys'
      else x :: merge before xs' ys

let merge_sort before items =
  let rec pairs = function
    | a :: b :: rest -> merge before a b :: pairs rest
    | short -> short
  in
  let rec finish = function
    | [] -> []
    | [ sorted ] -> sorted
    | runs -> finish (pairs runs)
  in
  finish (List.map (fun x -> [ x ]) items)

let run_lengths (items : int list) =
  let extend runs x =
    match runs with
    | (y, n) :: rest when x = y -> (y, n + 1) :: rest
    | _ -> (x, 1) :: runs
  in
  List.rev (List.fold_left extend [] items)

let rec digits n = if n < 10 then [ n ] else (n mod 10) :: digits (n / 10)

let hash items = List.fold_left (fun h x -> ((h * 31) + x) land 0x3FFFFFFF) 0 items

let round seed =
  let items = numbers seed 4000 in
  let sorted = merge_sort (fun (a : int) b -> a < b) items in
  let frequent =
    run_lengths sorted
    |> List.filter (fun (_, n) -> n > 1)
    |> merge_sort (fun (_, m) (_, (n : int)) -> m > n)
    |> List.map fst
  in
  let even, odd = List.partition (fun x -> x mod 2 = 0) items in
  let spelled = odd @ even |> List.map digits |> List.concat in
  let gaps = List.map2 (fun a b -> abs (a - b)) items sorted in
  hash [ hash frequent; hash spelled; hash gaps ]

let run rounds =
  Printf.printf "hash %d\n" (hash (List.init rounds round))

let rounds = 270

let () = run rounds
