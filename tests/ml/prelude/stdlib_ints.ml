let attempt f =
  match f () with
  | _ -> print_endline "no exception"
  | exception Invalid_argument why -> print_endline ("Invalid_argument " ^ why)
  | exception Failure why -> print_endline ("Failure " ^ why)
  | exception Not_found -> print_endline "Not_found"

let parse s =
  match int_of_string_opt s with
  | Some n -> Printf.printf "%S -> %s\n" s (string_of_int n)
  | None -> Printf.printf "%S is refused\n" s

let () =
  List.iter parse
    [ "0"; "-0"; "+7"; "-120"; "007"; "1_000_"; "_1"; ""; "-"; "+-1"; " 1"; "1 "; "0x"; "0xfF"; "-0X10";
      "0x_1"; "0o17"; "0o8"; "0b101"; "0b2"; "0u12"; "12a"; "1e3"; "4611686018427387903";
      "-4611686018427387904"; "99999999999999999999"; "0x1ffffffffffffffff" ];
  List.iter (fun n -> Printf.printf "%b " (int_of_string (string_of_int n) = n)) [ max_int; min_int ];
  Printf.printf "%b %b\n" (max_int + 1 = min_int) (int_of_string (Printf.sprintf "0x%x" (-5)) = -5);
  Printf.printf "%d %d %d %d %d %d\n" (min 1 2) (max 1 2) (abs (-3)) (succ 1) (pred 1) (lnot 5);
  print_endline (min "pear" "apple" ^ max "a" "ab" ^ string_of_bool (bool_of_string "true"));
  Printf.printf "%b %c\n" (bool_of_string_opt "True" = None) (char_of_int 65);
  List.iter print_int ([ 1; 2 ] @ [] @ [ 3 ]);
  print_newline ();
  attempt (fun () -> int_of_string "x");
  attempt (fun () -> bool_of_string "x");
  attempt (fun () -> char_of_int 256)
