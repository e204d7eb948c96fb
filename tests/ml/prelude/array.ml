let attempt f =
  match f () with
  | _ -> print_endline "no exception"
  | exception Invalid_argument why -> print_endline ("Invalid_argument " ^ why)
  | exception Failure why -> print_endline ("Failure " ^ why)
  | exception Not_found -> print_endline "Not_found"

let show a = print_endline ("[|" ^ String.concat "; " (List.map string_of_int (Array.to_list a)) ^ "|]")
let show_option = function Some n -> Printf.printf "Some %d\n" n | None -> print_endline "None"
let seen n = Printf.printf "<%d>" n; n
let even n = seen n mod 2 = 0
let add a b = seen ((10 * a) + b)
let a = [| 3; 1; 4; 1; 6 |]

let changed f =
  let b = Array.copy a in
  f b;
  show b

let () =
  show (Array.init 4 seen);
  show (Array.init 0 seen);
  show (Array.concat [ [||]; Array.make 2 7; [||]; Array.sub a 1 3; Array.sub a 5 0; Array.of_list [ 8 ] ]);
  show (Array.append (Array.append [||] a) (Array.append [| 0 |] [||]));
  let m = Array.make_matrix 2 3 0 in
  m.(0).(1) <- 5;
  Array.iter show m;
  changed (fun b -> Array.set b 0 (Array.get b 4));
  changed (fun b -> Array.fill b 1 2 0);
  changed (fun b -> Array.blit b 0 b 1 4);
  changed (fun b -> Array.blit b 1 b 0 4);
  Array.iteri (fun i n -> ignore (add i n)) a;
  Array.iter2 (fun x y -> ignore (add x y)) a a;
  show (Array.map seen a);
  show (Array.mapi add a);
  show (Array.map2 add a a);
  show [| Array.fold_left add 0 a |];
  show [| Array.fold_right add a 0 |];
  show (snd (Array.fold_left_map (fun sum n -> (sum + seen n, sum)) 0 a));
  Printf.printf "%b\n" (Array.for_all even a);
  Printf.printf "%b\n" (Array.exists even a);
  Printf.printf "%b %b\n" (Array.for_all2 ( = ) a a) (Array.exists2 ( < ) a a);
  Printf.printf "%b %b %b\n" (Array.mem 6 a) (Array.memq 5 a) (Array.mem nan [| nan |]);
  show_option (Array.find_opt even a);
  show_option (Array.find_map (fun n -> if n > 9 then Some n else None) a);
  show (snd (Array.split (Array.combine a (Array.map succ a))));
  Printf.printf "%g\n" (Array.fold_left ( +. ) 0.0 (Array.map float_of_int a));
  attempt (fun () -> Array.get a 5);
  attempt (fun () -> Array.make (-1) 0);
  attempt (fun () -> Array.create_float (-1));
  attempt (fun () -> Array.init (-1) seen);
  attempt (fun () -> Array.make_matrix (-1) 1 0);
  attempt (fun () -> Array.make_matrix 0 (-1) 0);
  attempt (fun () -> Array.sub a 3 3);
  attempt (fun () -> Array.sub a 1 max_int);
  attempt (fun () -> Array.fill a (-1) 1 0);
  attempt (fun () -> Array.blit a 0 a 1 5);
  attempt (fun () -> Array.iter2 (fun _ _ -> ()) a [| 1 |]);
  attempt (fun () -> Array.map2 add a [||]);
  attempt (fun () -> Array.for_all2 ( = ) a [||]);
  attempt (fun () -> Array.exists2 ( = ) a [||]);
  attempt (fun () -> Array.combine a [| 1 |])
