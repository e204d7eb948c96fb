let attempt f =
  match f () with
  | _ -> print_endline "no exception"
  | exception Invalid_argument why -> print_endline ("Invalid_argument " ^ why)
  | exception Failure why -> print_endline ("Failure " ^ why)
  | exception Not_found -> print_endline "Not_found"

let show s = Printf.printf "%S\n" s
let show_option = function Some n -> Printf.printf "Some %d\n" n | None -> print_endline "None"
let seen c = print_char c; c
let s = "hello, World"

let () =
  List.iter show [ String.make 3 'x'; String.init 3 (fun i -> Char.chr (97 + i)); String.sub s 7 5 ];
  List.iter show [ String.concat ", " []; String.concat ", " [ "" ]; String.concat "--" [ "a"; ""; "b" ] ];
  List.iter show [ String.cat String.empty s; String.of_bytes (String.to_bytes s) ];
  List.iter (fun s -> show (String.trim s)) [ ""; " \t\r\n\012"; " a b "; "\011a" ];
  List.iter (fun s -> List.iter show (String.split_on_char ',' s)) [ ""; ","; "a,,bc" ];
  print_endline (String.escaped "a\"'\\\n\t\r\b\000\127\200");
  List.iter
    (fun f -> show (f "" ^ f s ^ f "ABC\233"))
    [ String.uppercase_ascii; String.lowercase_ascii; String.capitalize_ascii; String.uncapitalize_ascii ];
  String.iter print_char s;
  String.iteri (fun i c -> Printf.printf "%d%c" i c) s;
  show (String.map seen s);
  show (String.mapi (fun i c -> if i mod 2 = 0 then seen c else '.') s);
  show (String.fold_left (fun s c -> String.make 1 c ^ s) "" s);
  show (String.fold_right (fun c s -> s ^ String.make 1 (seen c)) s "");
  Printf.printf "%b\n" (String.for_all (fun c -> seen c >= 'a') s);
  Printf.printf "%b\n" (String.exists (fun c -> seen c = 'W') s);
  Printf.printf "%d %d\n" (String.index s 'l') (String.rindex s 'l');
  Printf.printf "%d %d\n" (String.index_from s 4 'l') (String.rindex_from s 9 'l');
  List.iter show_option [ String.index_opt s 'z'; String.rindex_opt s 'h'; String.rindex_opt "" 'h' ];
  List.iter show_option [ String.index_from_opt s 12 'd'; String.rindex_from_opt s (-1) 'h' ];
  Printf.printf "%b %b\n" (String.contains s ',') (String.contains "" ',');
  Printf.printf "%b %b\n" (String.contains_from s 6 ',') (String.rcontains_from s 5 ',');
  List.iter
    (fun (a, b) -> Printf.printf "%d %b %b\n" (String.compare a b) (String.equal a b) (a < b))
    [ ("", ""); ("a", "ab"); ("z", "ab"); ("\200", "a"); ("abc", "abc"); ("abc", "abd") ];
  Printf.printf "%d %d\n" (String.get_int8 "\200" 0) (String.get_uint16_be s 0);
  attempt (fun () -> String.get s 12);
  attempt (fun () -> String.make (-1) 'x');
  attempt (fun () -> String.init (-1) Char.chr);
  attempt (fun () -> String.sub s 8 5);
  attempt (fun () -> String.blit s 0 (Bytes.create 1) 0 2);
  attempt (fun () -> String.index s 'z');
  attempt (fun () -> String.rindex s 'z');
  attempt (fun () -> String.index_from s 13 'z');
  attempt (fun () -> String.index_from_opt s (-1) 'z');
  attempt (fun () -> String.rindex_from s 12 'z');
  attempt (fun () -> String.rindex_from_opt s (-2) 'z');
  attempt (fun () -> String.contains_from s 13 'z');
  attempt (fun () -> String.rcontains_from s (-1) 'z')
