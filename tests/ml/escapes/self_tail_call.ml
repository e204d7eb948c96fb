(* A loop by tail calls grows its accumulator on the stack without `exclave_`. *)
let rec gather n (local_ seen) =
  if n = 0 then List.length seen else gather (n - 1) (stack_ (n :: seen))

let () = print_int (gather (read_int ()) [])
