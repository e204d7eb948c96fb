type 'a t = 'a list

let length list =
  let rec count n = function [] -> n | _ :: rest -> count (n + 1) rest in
  count 0 list

let rec compare_lengths a b =
  match (a, b) with
  | _ :: a, _ :: b -> compare_lengths a b
  | _ :: _, [] -> 1
  | [], _ :: _ -> -1
  | [], [] -> 0

let rec compare_length_with list n =
  match list with [] -> compare 0 n | _ :: rest -> if n <= 0 then 1 else compare_length_with rest (n - 1)

let cons x list = x :: list
let hd = function x :: _ -> x | [] -> failwith "hd"
let tl = function _ :: rest -> rest | [] -> failwith "tl"
let rec drop_ n list = match list with _ :: rest when n > 0 -> drop_ (n - 1) rest | _ -> list

let nth list n =
  if n < 0 then invalid_arg "List.nth";
  match drop_ n list with x :: _ -> x | [] -> failwith "nth"

let nth_opt list n =
  if n < 0 then invalid_arg "List.nth";
  match drop_ n list with x :: _ -> Some x | [] -> None

let rec rev_append a b = match a with [] -> b | x :: rest -> rev_append rest (x :: b)
let rev list = rev_append list []
let append a b = a @ b
let rec concat = function [] -> [] | list :: rest -> list @ concat rest
let flatten lists = concat lists

let init n f =
  if n < 0 then invalid_arg "List.init";
  let rec from i made = if i = n then rev made else from (i + 1) (f i :: made) in
  from 0 []

(* Traversals *)

let rec iter f = function [] -> () | x :: rest -> f x; iter f rest

let iteri f list =
  let rec from i = function [] -> () | x :: rest -> f i x; from (i + 1) rest in
  from 0 list

let rec map f = function
  | [] -> []
  | x :: rest ->
    let y = f x in
    y :: map f rest

let mapi f list =
  let rec from i = function
    | [] -> []
    | x :: rest ->
      let y = f i x in
      y :: from (i + 1) rest
  in
  from 0 list

let rev_map f list =
  let rec loop made = function [] -> made | x :: rest -> loop (f x :: made) rest in
  loop [] list

let filter_map f list =
  let rec loop made = function
    | [] -> rev made
    | x :: rest -> loop (match f x with Some y -> y :: made | None -> made) rest
  in
  loop [] list

let concat_map f list =
  let rec loop made = function [] -> rev made | x :: rest -> loop (rev_append (f x) made) rest in
  loop [] list

let fold_left_map f state list =
  let rec loop state made = function
    | [] -> (state, rev made)
    | x :: rest ->
      let state, y = f state x in
      loop state (y :: made) rest
  in
  loop state [] list

let rec fold_left f state = function [] -> state | x :: rest -> fold_left f (f state x) rest
let rec fold_right f list state = match list with [] -> state | x :: rest -> f x (fold_right f rest state)

(* Two lists at once *)

let rec iter2 f a b =
  match (a, b) with
  | x :: a, y :: b -> f x y; iter2 f a b
  | [], [] -> ()
  | _ -> invalid_arg "List.iter2"

let rec map2 f a b =
  match (a, b) with
  | x :: a, y :: b ->
    let z = f x y in
    z :: map2 f a b
  | [], [] -> []
  | _ -> invalid_arg "List.map2"

let rev_map2 f a b =
  let rec loop made a b =
    match (a, b) with
    | x :: a, y :: b -> loop (f x y :: made) a b
    | [], [] -> made
    | _ -> invalid_arg "List.rev_map2"
  in
  loop [] a b

let rec fold_left2 f state a b =
  match (a, b) with
  | x :: a, y :: b -> fold_left2 f (f state x y) a b
  | [], [] -> state
  | _ -> invalid_arg "List.fold_left2"

let rec fold_right2 f a b state =
  match (a, b) with
  | x :: a, y :: b -> f x y (fold_right2 f a b state)
  | [], [] -> state
  | _ -> invalid_arg "List.fold_right2"

let rec for_all2 test a b =
  match (a, b) with
  | x :: a, y :: b -> test x y && for_all2 test a b
  | [], [] -> true
  | _ -> invalid_arg "List.for_all2"

let rec exists2 test a b =
  match (a, b) with
  | x :: a, y :: b -> test x y || exists2 test a b
  | [], [] -> false
  | _ -> invalid_arg "List.exists2"

let rec combine a b =
  match (a, b) with
  | x :: a, y :: b -> (x, y) :: combine a b
  | [], [] -> []
  | _ -> invalid_arg "List.combine"

let split pairs =
  let rec loop xs ys = function [] -> (rev xs, rev ys) | (x, y) :: rest -> loop (x :: xs) (y :: ys) rest in
  loop [] [] pairs

(* Searching. Equality is by compare, under which nan equals itself. *)

let rec for_all test = function [] -> true | x :: rest -> test x && for_all test rest
let rec exists test = function [] -> false | x :: rest -> test x || exists test rest
let rec mem wanted = function [] -> false | x :: rest -> compare x wanted = 0 || mem wanted rest
let rec memq wanted = function [] -> false | x :: rest -> x == wanted || memq wanted rest
let rec find test = function [] -> raise Not_found | x :: rest -> if test x then x else find test rest
let rec find_opt test = function [] -> None | x :: rest -> if test x then Some x else find_opt test rest

let rec find_map f = function
  | [] -> None
  | x :: rest -> (match f x with None -> find_map f rest | found -> found)

let filter test list =
  let rec loop kept = function [] -> rev kept | x :: rest -> loop (if test x then x :: kept else kept) rest in
  loop [] list

let find_all = filter

let filteri test list =
  let rec from i kept = function
    | [] -> rev kept
    | x :: rest -> from (i + 1) (if test i x then x :: kept else kept) rest
  in
  from 0 [] list

let partition test list =
  let rec loop passed failed = function
    | [] -> (rev passed, rev failed)
    | x :: rest -> if test x then loop (x :: passed) failed rest else loop passed (x :: failed) rest
  in
  loop [] [] list

(* Association lists *)

let rec assoc key = function
  | [] -> raise Not_found
  | (k, v) :: rest -> if compare k key = 0 then v else assoc key rest

let rec assoc_opt key = function
  | [] -> None
  | (k, v) :: rest -> if compare k key = 0 then Some v else assoc_opt key rest

let rec assq key = function [] -> raise Not_found | (k, v) :: rest -> if k == key then v else assq key rest
let rec assq_opt key = function [] -> None | (k, v) :: rest -> if k == key then Some v else assq_opt key rest
let rec mem_assoc key = function [] -> false | (k, _) :: rest -> compare k key = 0 || mem_assoc key rest
let rec mem_assq key = function [] -> false | (k, _) :: rest -> k == key || mem_assq key rest

let rec remove_assoc key = function
  | [] -> []
  | pair :: rest -> if compare (fst pair) key = 0 then rest else pair :: remove_assoc key rest

let rec remove_assq key = function
  | [] -> []
  | pair :: rest -> if fst pair == key then rest else pair :: remove_assq key rest

(* Sorting *)

let rec merge order a b =
  match (a, b) with
  | x :: a_rest, y :: b_rest ->
    if order x y <= 0 then x :: merge order a_rest b else y :: merge order a b_rest
  | [], rest | rest, [] -> rest

(* A tail-recursive merge reverses its result, so the levels alternate between sorting up and down. *)
let sort order list =
  let before up x y = (order x y <= 0) = up in
  let rec merge_runs up a b made =
    match (a, b) with
    | x :: a_rest, y :: b_rest ->
      if before up x y then merge_runs up a_rest b (x :: made) else merge_runs up a b_rest (y :: made)
    | [], rest | rest, [] -> rev_append rest made
  in
  let rec sort_first up n list =
    match list with
    | x :: y :: _ when n = 2 -> if before up x y then [ x; y ] else [ y; x ]
    | x :: y :: z :: _ when n = 3 ->
      if before up x y then
        if before up y z then [ x; y; z ] else if before up x z then [ x; z; y ] else [ z; x; y ]
      else if before up x z then [ y; x; z ]
      else if before up y z then [ y; z; x ]
      else [ z; y; x ]
    | _ ->
      let half = n lsr 1 and down = not up in
      let second = drop_ half list in
      let a = sort_first down half list in
      let b = sort_first down (n - half) second in
      merge_runs down a b []
  in
  match list with [] | [ _ ] -> list | _ -> sort_first true (length list) list

let stable_sort = sort
let fast_sort = sort

(* As sort, with a direction of 1 or -1. Of equal elements it keeps the one that OCaml keeps. *)
let sort_uniq order list =
  let side direction x y = direction * compare (order x y) 0 in
  let rec merge_runs direction a b made =
    match (a, b) with
    | x :: a_rest, y :: b_rest ->
      let c = side direction x y in
      if c > 0 then merge_runs direction a b_rest (y :: made)
      else merge_runs direction a_rest (if c = 0 then b_rest else b) (x :: made)
    | [], rest | rest, [] -> rev_append rest made
  in
  let two direction x y = match side direction x y with 0 -> [ x ] | 1 -> [ y; x ] | _ -> [ x; y ] in
  let three direction x y z =
    match side direction x y with
    | 0 -> two direction y z
    | 1 ->
      let c = side direction x z in
      if c = 0 then [ y; x ] else if c < 0 then [ y; x; z ] else two direction y z @ [ x ]
    | _ ->
      let c = side direction y z in
      if c = 0 then [ x; y ] else if c < 0 then [ x; y; z ] else two direction x z @ [ y ]
  in
  let rec sort_first direction n list =
    match list with
    | x :: y :: _ when n = 2 -> two direction x y
    | x :: y :: z :: _ when n = 3 -> three direction x y z
    | _ ->
      let half = n lsr 1 and opposite = 0 - direction in
      let second = drop_ half list in
      let a = sort_first opposite half list in
      let b = sort_first opposite (n - half) second in
      merge_runs opposite a b []
  in
  match list with [] | [ _ ] -> list | _ -> sort_first 1 (length list) list

(* Comparison *)

let rec equal same a b =
  match (a, b) with x :: a, y :: b -> same x y && equal same a b | [], [] -> true | _ -> false

let rec compare order a b =
  match (a, b) with
  | x :: a, y :: b -> (match order x y with 0 -> compare order a b | c -> c)
  | _ -> compare_lengths a b
