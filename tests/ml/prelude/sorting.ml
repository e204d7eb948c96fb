(* Elements are ordered by their hundreds alone, so the rest shows what became of equal ones.
   The checksum covers every comparison, in order. *)
let checksum = ref 0

let order a b =
  checksum := ((!checksum * 31) + (a * 7) + b) mod 1_000_003;
  (a / 100) - (b / 100)

let show name list =
  Printf.printf "%s (%d):" name !checksum;
  checksum := 0;
  List.iter (Printf.printf " %d") list;
  print_newline ()

let seed = ref 1
let random n = seed := ((!seed * 1103) + 12345) mod 65521; !seed mod n

let check n =
  let list = List.init n (fun i -> (100 * random 6) + i) in
  let in_place sort =
    let a = Array.of_list list in
    sort order a;
    Array.to_list a
  in
  show "List.sort" (List.sort order list);
  show "List.sort_uniq" (List.sort_uniq order list);
  show "Array.sort" (in_place Array.sort);
  show "Array.stable_sort" (in_place Array.stable_sort)

let () =
  List.iter check [ 0; 1; 2; 2; 3; 3; 3; 4; 5; 6; 7; 11; 24; 45 ];
  show "List.merge" (List.merge order [ 101; 301; 302 ] [ 103; 203; 303; 403 ]);
  show "List.stable_sort" (List.stable_sort order [ 201; 102; 203; 104 ]);
  print_endline (String.concat " " (List.fast_sort compare [ "pear"; ""; "apple"; "app" ]))
