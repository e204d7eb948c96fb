(* A local parameter is written to a mutable field of the caller's record. *)
type cursor = { mutable at : int * int }

let move cursor (local_ target) = cursor.at <- target
let jump cursor n = let local_ target = (n, n + 1) in move cursor target; n

let () =
  let cursor = { at = (0, 0) } in
  print_int (jump cursor (read_int ()) + fst cursor.at)
