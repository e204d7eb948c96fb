(* A function that promises not to keep its callback keeps it. *)
let last = ref (fun n -> n)
let apply (f @ local) n = last := f; f n
let run k = 1 + apply (fun n -> n * k) 2

let () =
  let first = run (read_int ()) in
  print_int (first + !last 3)
