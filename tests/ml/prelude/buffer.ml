let attempt f =
  match f () with
  | _ -> print_endline "no exception"
  | exception Invalid_argument why -> print_endline ("Invalid_argument " ^ why)
  | exception Failure why -> print_endline ("Failure " ^ why)
  | exception Not_found -> print_endline "Not_found"

let b = Buffer.create 0
let show () = Printf.printf "%d %S\n" (Buffer.length b) (Buffer.contents b)

let () =
  show ();
  String.iter (Buffer.add_char b) "abc";
  Buffer.add_string b "a string longer than twice the room";
  Buffer.add_substring b "012345" 2 3;
  Buffer.add_bytes b (Bytes.make 2 '!');
  Buffer.add_subbytes b (Bytes.of_string "xyz") 2 1;
  show ();
  Buffer.truncate b 4;
  Buffer.add_buffer b b;
  Buffer.add_uint8 b 321;
  Buffer.add_int16_be b (-2);
  Buffer.add_uint16_le b 0x4142;
  show ();
  let copy = Buffer.to_bytes b in
  Buffer.blit b 1 copy 0 2;
  Printf.printf "%c %s %S\n" (Buffer.nth b 2) (Buffer.sub b 1 3) (Bytes.to_string copy);
  attempt (fun () -> Buffer.nth b 13);
  attempt (fun () -> Buffer.sub b 12 2);
  attempt (fun () -> Buffer.truncate b 14);
  attempt (fun () -> Buffer.blit b 0 copy 1 13);
  attempt (fun () -> Buffer.add_substring b "a" 1 1);
  attempt (fun () -> Buffer.add_channel b stdin (-1));
  Buffer.clear b;
  show ();
  Buffer.add_string b "gone";
  Buffer.reset b;
  Buffer.add_string b "last\n";
  Buffer.output_buffer stdout b
