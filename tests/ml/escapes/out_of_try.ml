(* The value of a `try` is a local, and is returned. *)
let divide a b =
  let failed @ local = (a, b) in
  try (a / b, a mod b) with Division_by_zero -> failed

let () = print_int (fst (divide 7 (read_int ())))
