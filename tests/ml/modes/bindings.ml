(* `@ local` on bindings of tuples, records, variants, refs, arrays and closures. *)
(* heap bytes: 0 *)
type size = { width : int; height : int }
type shape = Dot | Box of size | Pair of shape * shape

let rec area (shape @ local) =
  match shape with Dot -> 1 | Box size -> size.width * size.height | Pair (a, b) -> area a + area b

let measure n =
  let sides @ local : int * int = (n, n + 1) in
  let size @ local = { width = fst sides; height = snd sides } in
  let shape @ local = Pair (Box size, Pair (Dot, Box { size with height = 2 })) in
  let weights @ local = [| n; 2 * n; 3 * n |] in
  let total @ local = ref 0 in
  let add @ local = fun weight -> total := !total + (weight * area shape) in
  Array.iter add weights;
  !total

let () = for n = 1 to 5 do print_int (measure n); print_newline () done
