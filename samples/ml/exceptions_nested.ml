(* Nested handlers, re-raising, exceptions as values, and match with exception. *)
exception Plain
exception Code of int
exception Mixed of string * float * int list
exception Wrapped of exn
module Other = struct exception Plain end

let rec describe = function
  | Plain -> "Plain"
  | Code (0 | 1) -> "small code"
  | Code n -> "Code " ^ string_of_int n
  | Mixed (s, f, l) -> Printf.sprintf "Mixed %s %g %d" s f (List.length l)
  | Wrapped e -> "Wrapped " ^ describe e
  | _ -> "unknown"

let protect f last = match f () with v -> last (); v | exception e -> last (); raise e
let report f = print_endline (try string_of_int (f ()) with e -> describe e)

let rec dive n =
  if n = 0 then raise (Code 0)
  else try 1 + dive (n - 1) with Code k when n mod 100 = 0 -> raise (Code (k + n))

let outcome f =
  match f () with
  | 0 -> raise (Code 50)
  | n -> n
  | exception Code n -> -n
  | exception (Plain | Exit) -> 77

let () =
  List.iter (fun e -> report (fun () -> raise e))
    [Plain; Other.Plain; Code 1; Mixed ("m", 2.5, [1; 2]); Wrapped (Wrapped (Code 9))];
  report (fun () -> dive 1000);
  report (fun () -> try (try raise (Code 3) with Plain -> 0) with Code n -> n * 2);
  report (fun () -> try raise Plain with Plain -> raise (Code 4) | Code _ -> 0);
  report (fun () -> try raise (try raise Plain with e -> Wrapped e) with Plain -> 0);
  report (fun () -> let f = try fun () -> raise Plain with Plain -> fun () -> 0 in f ());
  report (fun () -> 1 + (try 10 + (try raise Exit with Exit -> 100) + raise Plain with Plain -> 5));
  report (fun () ->
      protect (fun () -> protect (fun () -> raise (Code 8)) (fun () -> print_string "inner "))
        (fun () -> print_string "outer "));
  List.iter (fun f -> report (fun () -> outcome f))
    [(fun () -> 0); (fun () -> 6); (fun () -> raise (Code 6)); (fun () -> raise Exit);
     (fun () -> raise Other.Plain)]
