(* The library's searches and folds take local lists, arrays and closures. *)
(* heap bytes: 0 *)
let show n = print_int n; print_char ' '

let survey n =
  let items @ local = [ n; n + 3; 2 * n; 7 ] in
  let pairs @ local = [ (1, n); (2, n * n) ] in
  let cells @ local = Array.make 5 n in
  let large @ local = fun k -> k > n + 2 in
  show (List.length items);
  show (List.fold_left (fun total k -> total + (k * n)) 0 items);
  show (List.assoc 2 pairs);
  show (if List.exists large items then 1 else 0);
  show (if List.for_all large items then 1 else 0);
  show (if List.mem 6 items then 1 else 0);
  show (compare items [ 2; 5 ]);
  Array.fill cells 1 2 9;
  Array.iteri (fun i k -> show (i * k * n)) cells;
  show (Array.fold_left max 0 cells);
  print_newline ()

let () = for n = 1 to 4 do survey n done
