let attempt f =
  match f () with
  | _ -> print_endline "no exception"
  | exception Invalid_argument why -> print_endline ("Invalid_argument " ^ why)
  | exception Failure why -> print_endline ("Failure " ^ why)
  | exception Not_found -> print_endline "Not_found"

let show b = Printf.printf "%S\n" (Bytes.to_string b)
let b = Bytes.of_string "abcdef"

let changed f =
  let copy = Bytes.copy b in
  f copy;
  show copy

let () =
  changed (fun b -> Bytes.set b 0 (Bytes.get b 5));
  changed (fun b -> Bytes.fill b 1 2 '-');
  changed (fun b -> Bytes.blit b 0 b 2 4);
  changed (fun b -> Bytes.blit b 2 b 0 4);
  changed (fun b -> Bytes.blit_string "xyz" 1 b 4 2);
  changed (fun b -> Bytes.set_uint16_le b 0 0x1234; Bytes.set_int16_be b 2 (-2); Bytes.set_int8 b 4 300);
  List.iter show [ Bytes.empty; Bytes.make 2 'x'; Bytes.init 3 Char.chr; Bytes.sub b 2 2; Bytes.cat b b ];
  List.iter show [ Bytes.extend b (-1) (-2); Bytes.sub (Bytes.extend b 2 1) 2 6; Bytes.extend b (-7) 1 ];
  show (Bytes.concat (Bytes.make 1 '/') (Bytes.split_on_char 'c' b));
  List.iter show [ Bytes.map Char.uppercase_ascii b; Bytes.mapi (fun i c -> if i = 1 then '_' else c) b ];
  show (Bytes.escaped (Bytes.capitalize_ascii (Bytes.trim (Bytes.of_string " a\nb "))));
  Bytes.iter print_char b;
  Bytes.iteri (fun i _ -> print_int i) b;
  print_bytes b;
  print_endline (Bytes.sub_string b 4 2);
  Printf.printf "%d\n" (Bytes.fold_left (fun n c -> (2 * n) + Char.code c) 0 b);
  Printf.printf "%d\n" (Bytes.fold_right (fun c n -> (2 * n) + Char.code c) b 0);
  Printf.printf "%b %b\n" (Bytes.for_all (( < ) 'a') b) (Bytes.exists (( = ) 'f') b);
  Printf.printf "%d %b %d\n" (Bytes.compare b Bytes.empty) (Bytes.equal b (Bytes.copy b)) (Bytes.index b 'd');
  Printf.printf "%d %d\n" (Bytes.get_int16_le (Bytes.of_string "\001\255") 0) (Bytes.get_uint16_be b 4);
  attempt (fun () -> Bytes.create (-1));
  attempt (fun () -> Bytes.set b 6 'x');
  attempt (fun () -> Bytes.set_uint16_le b 5 0);
  attempt (fun () -> Bytes.sub b (-1) 1);
  attempt (fun () -> Bytes.extend b (-4) (-4));
  attempt (fun () -> Bytes.fill b 5 2 'x');
  attempt (fun () -> Bytes.blit b 0 b 1 6);
  attempt (fun () -> Bytes.blit_string "" 0 b 0 1);
  show b
