(* A function that returns a local is given where the arrow promises a global result. *)
let kept = ref (0, 0)
let keep (make : unit -> int * int) = kept := make ()

let run n =
  let local_ twin = (n, n) in
  keep (fun () -> twin);
  n

let () =
  let n = run (read_int ()) in
  print_int (n + fst !kept)
