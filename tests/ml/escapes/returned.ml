(* A local pair is the result of the function that made it. *)
let bounds low width =
  let range @ local = (low, low + width) in
  range

let () = print_int (snd (bounds (read_int ()) 4))
