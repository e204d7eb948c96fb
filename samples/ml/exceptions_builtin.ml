(* Catches what primitives and the library raise; its partial matches are deliberate. *)
let attempt name f =
  let result =
    try ignore (f ()); "ok" with
    | Division_by_zero -> "Division_by_zero"
    | Invalid_argument s -> "Invalid_argument " ^ s
    | Failure s -> "Failure " ^ s
    | Not_found -> "Not_found"
    | Match_failure _ -> "Match_failure"
    | Assert_failure _ -> "Assert_failure"
    | Queue.Empty -> "Queue.Empty"
    | Stack.Empty -> "Stack.Empty" in
  Printf.printf "%-14s %s\n" name result

let zero = List.length []
let only_some (Some x) = x

let () =
  attempt "div" (fun () -> 1 / zero);
  attempt "mod" (fun () -> 1 mod 0);
  attempt "float div" (fun () -> 1. /. 0.);
  attempt "last index" (fun () -> [| 1; 2 |].(zero + 1));
  attempt "past the end" (fun () -> [| 1; 2 |].(zero + 2));
  attempt "negative" (fun () -> [| 1.; 2. |].(zero - 1) <- 0.);
  attempt "string" (fun () -> "".[zero]);
  attempt "bytes" (fun () -> Bytes.set (Bytes.make 3 'x') 3 'y');
  attempt "make" (fun () -> Array.make (-1) 0);
  attempt "sub" (fun () -> String.sub "abc" 2 2);
  attempt "chr" (fun () -> Char.chr 256);
  attempt "get" (fun () -> Option.get None);
  attempt "invalid_arg" (fun () -> invalid_arg "mine");
  attempt "hd" (fun () -> List.hd []);
  attempt "nth" (fun () -> List.nth [1] 1);
  attempt "int_of_string" (fun () -> int_of_string "12x");
  attempt "assoc" (fun () -> List.assoc 3 [1, 2]);
  attempt "index" (fun () -> String.index "abc" 'z');
  attempt "table" (fun () -> Hashtbl.find (Hashtbl.create 1) "k");
  attempt "queue" (fun () -> Queue.pop (Queue.create ()));
  attempt "stack" (fun () -> Stack.pop (Stack.create ()));
  attempt "match" (fun () -> match zero with 1 -> 'a' | n when n > 0 -> 'b');
  attempt "parameter" (fun () -> only_some None);
  attempt "let" (fun () -> let [a; b] = [zero] in a + b);
  attempt "assert true" (fun () -> assert (zero = 0));
  attempt "assert" (fun () -> assert (zero = 1));
  attempt "assert false" (fun () -> if zero = 0 then assert false else "any type")
