(* The function that is called in tail position is itself in the region. *)
let choose n =
  let local_ shift = if n > 0 then fun k -> k + n else fun k -> k - n in
  shift 1

let () = print_int (choose (read_int ()))
