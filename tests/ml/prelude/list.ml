let attempt f =
  match f () with
  | _ -> print_endline "no exception"
  | exception Invalid_argument why -> print_endline ("Invalid_argument " ^ why)
  | exception Failure why -> print_endline ("Failure " ^ why)
  | exception Not_found -> print_endline "Not_found"

let show list = print_endline ("[" ^ String.concat "; " (List.map string_of_int list) ^ "]")
let show_option = function Some n -> Printf.printf "Some %d\n" n | None -> print_endline "None"
let seen n = Printf.printf "<%d>" n; n
let even n = seen n mod 2 = 0
let add a b = seen ((10 * a) + b)
let l = [ 3; 1; 4; 1; 6 ]
let pairs = [ (1, 10); (2, 20); (1, 30) ]

let () =
  show [ List.length l; List.hd l; List.nth l 4; List.compare_lengths l []; List.compare_lengths [] l ];
  show (List.map (List.compare_length_with l) [ -1; 0; 5; 6 ]);
  show (List.map (List.compare_length_with []) [ -1; 0; 1 ]);
  show (List.concat [ List.tl l; []; List.rev l; List.cons 0 []; List.rev_append l [ 9 ] ]);
  show (List.append (List.flatten [ l; l ]) (List.init 4 seen));
  List.iter (fun n -> ignore (seen n)) l;
  List.iteri (fun i n -> ignore (add i n)) l;
  List.iter2 (fun a b -> ignore (add a b)) l l;
  show (List.map seen l);
  show (List.mapi add l);
  show (List.rev_map seen l);
  show (List.map2 add l (List.rev l));
  show (List.rev_map2 add l l);
  show (List.filter_map (fun n -> if even n then Some (n / 2) else None) l);
  show (List.concat_map (fun n -> [ seen n; 0 ]) l);
  show (snd (List.fold_left_map (fun sum n -> (sum + seen n, sum)) 0 l));
  show [ List.fold_left add 0 l ];
  show [ List.fold_right add l 0 ];
  show [ List.fold_left2 (fun s a b -> s + add a b) 0 l l ];
  show [ List.fold_right2 (fun a b s -> s + add a b) l l 0 ];
  Printf.printf "%b\n" (List.for_all even l);
  Printf.printf "%b\n" (List.exists even l);
  Printf.printf "%b %b\n" (List.for_all2 ( < ) l [ 0 ]) (List.exists2 ( = ) l [ 3 ]);
  Printf.printf "%b %b %b\n" (List.mem 4 l) (List.memq 5 l) (List.mem nan [ nan ]);
  show [ List.find even l ];
  show_option (List.find_opt even [ 1 ]);
  show_option (List.find_map (fun n -> if even n then Some (-n) else None) l);
  show_option (List.nth_opt l 5);
  show (List.filter even l);
  show (List.find_all even []);
  show (List.filteri (fun i _ -> even i) l);
  (let passed, failed = List.partition even l in show passed; show failed);
  show [ List.assoc 1 pairs; List.assq 2 pairs ];
  show_option (List.assoc_opt 3 pairs);
  show_option (List.assq_opt 1 pairs);
  Printf.printf "%b %b\n" (List.mem_assoc 2 pairs) (List.mem_assq 3 pairs);
  show (snd (List.split (List.remove_assoc 1 pairs @ List.remove_assq 2 pairs @ List.combine l l)));
  Printf.printf "%b\n" (List.equal (fun a b -> add a b > 0) l [ 1; 2 ]);
  show (List.map (List.compare ( - ) l) [ l; []; [ 3; 9 ]; l @ l ]);
  attempt (fun () -> List.hd (List.tl [ 1 ]));
  attempt (fun () -> List.tl (List.tl [ 1 ]));
  attempt (fun () -> List.nth l 5);
  attempt (fun () -> List.nth l (-1));
  attempt (fun () -> List.nth_opt l (-1));
  attempt (fun () -> List.init (-1) seen);
  attempt (fun () -> List.find even []);
  attempt (fun () -> List.assoc 5 pairs);
  attempt (fun () -> List.iter2 (fun a b -> ignore (add a b)) l [ 1 ]);
  attempt (fun () -> List.map2 add l [ 1 ]);
  attempt (fun () -> List.rev_map2 add l [ 1 ]);
  attempt (fun () -> List.fold_left2 (fun _ a b -> add a b) 0 l [ 1 ]);
  attempt (fun () -> List.fold_right2 (fun a b _ -> add a b) l [ 1 ] 0);
  attempt (fun () -> List.for_all2 ( = ) l [ 3 ]);
  attempt (fun () -> List.exists2 ( = ) l [ 1 ]);
  attempt (fun () -> List.combine l [ 1 ])
