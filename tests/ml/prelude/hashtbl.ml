let show table =
  Printf.printf "%d:" (Hashtbl.length table);
  Hashtbl.iter (Printf.printf " %d=%d") table;
  print_newline ()

let () =
  let table = Hashtbl.create 1 in
  for i = 0 to 79 do
    Hashtbl.add table (i mod 50) i;
    if i = 31 || i = 32 || i = 64 then show table
  done;
  let other = Hashtbl.copy table in
  Hashtbl.replace table 3 (-3);
  Hashtbl.replace table 99 0;
  List.iter (Hashtbl.remove table) [ 4; 5; 5; 5; 1000 ];
  List.iter (Printf.printf "%d ") (Hashtbl.find_all table 3);
  Printf.printf "%d %b " (Hashtbl.find table 4) (Hashtbl.mem table 5);
  Printf.printf "%b\n" (Hashtbl.find_opt table 99 = Some 0);
  (try print_int (Hashtbl.find table 5) with Not_found -> print_endline "Not_found");
  Hashtbl.filter_map_inplace (fun key data -> if key mod 3 = 0 then Some (data + 1) else None) table;
  List.iter show [ table; other ];
  Hashtbl.clear table;
  Hashtbl.reset other;
  for i = 1 to 10 do
    Hashtbl.add table i i;
    Hashtbl.add other i i
  done;
  List.iter show [ table; other ];
  let counts = Hashtbl.create 100 in
  List.iter
    (fun word -> Hashtbl.replace counts word (1 + try Hashtbl.find counts word with Not_found -> 0))
    (String.split_on_char ' ' "to be or not to be that is the question");
  print_endline (Hashtbl.fold (fun word n text -> text ^ Printf.sprintf "%s=%d " word n) counts "");
  List.iter (fun n -> Printf.printf "%d " (Hashtbl.hash n)) [ 0; 1; -1; 1 lsl 31; -(1 lsl 40) ];
  List.iter (fun s -> Printf.printf "%d " (Hashtbl.hash s)) [ ""; "a"; "abcd"; "abcdef\255" ];
  List.iter (fun x -> Printf.printf "%d " (Hashtbl.hash x)) [ 0.0; -0.0; -1.5; 5e-324; infinity; nan ];
  print_newline ()
