let show s =
  Printf.printf "%d %b:" (Stack.length s) (Stack.is_empty s);
  Stack.iter (Printf.printf " %s") s;
  print_newline ()

let () =
  let s = Stack.create () in
  List.iter (fun x -> Stack.push x s) [ "a"; "b"; "c" ];
  let other = Stack.copy s in
  print_endline (Stack.pop s);
  print_endline (Stack.top s ^ Stack.fold ( ^ ) "/" other);
  Printf.printf "%b\n" (Stack.pop_opt s = Some "b");
  List.iter show [ s; other ];
  Stack.clear s;
  show s;
  Printf.printf "%b %b\n" (Stack.pop_opt s = None) (Stack.top_opt other = Some "c");
  (try print_string (Stack.pop s) with Stack.Empty -> print_endline "empty");
  try print_string (Stack.top s) with Stack.Empty -> print_endline "empty"
