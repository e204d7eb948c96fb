(* The result of `@` shares its second operand. *)
let extend front n =
  let local_ back = [ n; n + 1 ] in
  let whole = front @ back in
  print_int (List.length whole);
  whole

let () = List.iter print_int (extend [ 1 ] (read_int ()))
