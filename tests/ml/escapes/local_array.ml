(* A local array is returned inside an option. *)
let row n =
  let local_ cells = Array.make 4 n in
  if n > 0 then Some cells else None

let () = match row (read_int ()) with Some cells -> print_int cells.(0) | None -> ()
