(* A local goes into an `@@ global` field, and is read back as a global. *)
type holder = { kept : int list @@ global; count : int }

let launder n =
  let items @ local = [ n; n ] in
  let holder @ local = { kept = items; count = 2 } in
  holder.kept

let () = print_int (List.hd (launder (read_int ())))
