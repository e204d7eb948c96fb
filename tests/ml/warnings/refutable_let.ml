(* The pattern of a `let` can fail. *)
let () =
  let [ low; high ] = List.sort compare [ 9; 4 ] in
  print_int (high - low);
  print_newline ()
