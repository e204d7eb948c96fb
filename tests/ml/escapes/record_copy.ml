(* A copy made by `with` shares the fields of the local record. *)
type segment = { ends : int * int; weight : int }

let heavier n =
  let local_ segment = { ends = (n, n + 1); weight = n } in
  { segment with weight = 2 * n }

let () = print_int (fst (heavier (read_int ())).ends)
