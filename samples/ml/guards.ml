(* Guards that fail and fall through, print, raise, and hold matches of their own. *)
type shape = Dot | Line of int | Box of int * int
let ask name v = print_string name; v

let classify = function
  | Box (w, h) when ask "a" (w = h) -> "square"
  | Line n when ask "b" (n < 0) -> "backwards"
  | (Line n | Box (n, _)) when ask "c" (n > 9) -> "long"
  | _ when ask "d" false -> "never"
  | Box (_, 0) | Line _ -> "thin"
  | s when ask "e" (s = Dot) -> "dot"
  | _ -> "plain"

(* The guard runs once, with the bindings of the first alternative that fits. *)
let first_side = function
  | (Some n, _) | (_, Some n) when n > 0 -> n
  | _ -> -1

let rec squeeze = function
  | a :: (b :: _ as rest) when a = b -> squeeze rest
  | a :: rest when (match rest with b :: _ when a + b = 0 -> true | _ -> false) ->
    squeeze (List.tl rest)
  | a :: rest when (try 12 / a > 3 with Division_by_zero -> true) -> 100 + a :: squeeze rest
  | a :: rest -> a :: squeeze rest
  | [] -> []

let shadow x = match x + 1 with x when x > 5 -> x | y when let x = y * 2 in x = 4 -> -x | _ -> x

let () =
  List.iter (fun s -> let r = classify s in print_endline (" " ^ r))
    [Box (2, 2); Box (10, 1); Box (3, 0); Box (3, 4); Line (-1); Line 12; Line 1; Dot];
  List.iter (fun p -> Printf.printf "%d " (first_side p))
    [Some 1, Some 2; Some 0, Some 2; None, Some 2; None, None];
  List.iter (Printf.printf "%d ") (squeeze [5; 5; 5; 2; -2; 0; 3; 4; 4]);
  List.iter (fun x -> Printf.printf "%d " (shadow x)) [7; 1; 3];
  print_endline (try match 1 with n when failwith "guard" -> string_of_int n | _ -> "no"
                 with Failure s when s = "other" -> "wrong" | Failure s when s <> "" -> s)
