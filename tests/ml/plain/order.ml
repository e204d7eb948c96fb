(* The order of evaluation where it is not simply from the right. *)
type pair = { a : int; b : int }
let say text value = print_string text; value

let () =
  (match (say "a" 1, say "b" 2) with x, y -> ignore (x + y));
  let x, y = (say "d" 1, say "c" 2) in
  let r = { b = say "e" x; a = say "f" y } in
  ignore { (say "g" r) with a = say "h" 1 };
  (say "k" [| 1 |]).(say "j" 0) <- say "i" 1;
  for _ = say "l" 1 to say "m" 0 do () done;
  let cell = ref 1 in
  let sum = !cell + (incr cell; 10) in
  Printf.printf " %d\n" sum
