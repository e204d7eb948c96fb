(* A loop has no `done`. *)
let count () =
  for i = 1 to 3 do
    print_int i

let () = count ()
