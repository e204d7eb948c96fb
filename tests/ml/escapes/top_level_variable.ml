(* The definition of a top-level variable is a region. *)
let origin =
  let n = read_int () in
  let point @ local = (n, n) in
  point

let show () = print_int (fst origin)
let () = show ()
