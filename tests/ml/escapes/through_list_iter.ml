(* A callback keeps an element of the local list that it is run over. *)
let largest = ref (0, 0)

let scan n =
  let pairs @ local = [ (n, 1); (n + 1, 2) ] in
  List.iter (fun pair -> if fst pair > fst !largest then largest := pair) pairs;
  n

let () =
  let n = scan (read_int ()) in
  print_int (n + snd !largest)
