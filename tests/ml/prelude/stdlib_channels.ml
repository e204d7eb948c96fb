let attempt f =
  match f () with
  | _ -> print_endline "no exception"
  | exception Invalid_argument why -> print_endline ("Invalid_argument " ^ why)
  | exception Failure why -> print_endline ("Failure " ^ why)
  | exception Not_found -> print_endline "Not_found"

let () =
  print_endline (read_line ());
  Printf.printf "%d\n" (read_int ());
  Printf.printf "%g\n" (read_float ());
  Printf.printf "%b\n" (read_int_opt () = None);
  attempt read_int;
  output_char stdout (input_char stdin);
  output_byte stdout (input_byte stdin + 256);
  output_string stdout (really_input_string stdin 3);
  output_bytes stdout (Bytes.of_string "|");
  output_substring stdout "abcdef" 1 3;
  output stdout (Bytes.of_string "xyz\n") 2 2;
  attempt (fun () -> output_substring stdout "abc" 2 2);
  attempt (fun () -> output stdout Bytes.empty 0 1);
  flush stdout;
  (try
     while true do
       Printf.printf "%S\n" (input_line stdin)
     done
   with End_of_file -> print_endline "end");
  (try print_char (input_char stdin) with End_of_file -> print_endline "still the end");
  flush_all ();
  exit 0
