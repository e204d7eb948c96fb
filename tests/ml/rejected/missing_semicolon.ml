(* Two statements with no `;` between them read as one call. *)
let () =
  print_string "total: "
  print_int 3
