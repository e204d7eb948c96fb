let attempt f =
  match f () with
  | _ -> print_endline "no exception"
  | exception Invalid_argument why -> print_endline ("Invalid_argument " ^ why)
  | exception Failure why -> print_endline ("Failure " ^ why)
  | exception Not_found -> print_endline "Not_found"

let () =
  for code = 0 to 255 do
    let c = Char.chr code in
    if code < 130 || code > 250 then
      Printf.printf "%d %s %C %C\n" (Char.code c) (Char.escaped c) (Char.lowercase_ascii c)
        (Char.uppercase_ascii c)
  done;
  Printf.printf "%d %d %b\n" (Char.compare 'a' 'z') (Char.compare 'b' 'a') (Char.equal 'a' 'a');
  attempt (fun () -> Char.chr (-1));
  attempt (fun () -> Char.chr 256)
