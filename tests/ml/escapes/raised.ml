(* An exception carries a local out of its region. *)
exception Found of (int * int)

let search n =
  let place @ local = (n, n * n) in
  if n > 0 then raise (Found place)

let () = try search (read_int ()) with Found (row, _) -> print_int row
