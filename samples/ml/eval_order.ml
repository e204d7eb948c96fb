(* Order of evaluation, where ocaml and ocamlopt agree on it. *)
type r = { a : int; b : int; c : int }
type v = Pair of int * int
let t n = print_int n; print_char ' '; n
let test n v = ignore (t n); v
let line name = print_endline name
let add3 x y z = x + y + z
let unknown = ref add3
exception Stop of int

let () =
  ignore (add3 (t 1) (t 2) (t 3)); line "known call";
  ignore (!unknown (t 1) (t 2) (t 3)); line "unknown call";
  ignore (t (t 1 + t 2 * t 3)); line "arithmetic";
  ignore (t 1, t 2, t 3); line "tuple";
  ignore [t 1; t 2; t 3]; line "list";
  ignore [| t 1; t 2; t 3 |]; line "array";
  ignore (Pair (t 1, t 2)); line "constructor";
  ignore { a = t 1; b = t 2; c = t 3 }; line "record";
  ignore ([t 1] @ [t 2]); line "append";
  (let x = t 1 and y = t 2 in let z = t 3 in ignore (x + y + z)); line "let and";
  (let _ = t 1 in let _unused = t 2 in ()); line "unused bindings";
  ignore (test 1 false && test 2 true || test 3 true || test 4 true); line "short circuit";
  ignore (t (0 * t 5)); line "times zero";
  for i = t 1 to t 3 do ignore (t (10 * i)) done; line "for bounds";
  (let n = ref 3 in for i = 1 to !n do n := 10; ignore (t i) done); line "bound read once";
  (let n = ref 0 in while t !n < 2 do incr n done); line "while";
  ignore (List.map t [1; 2; 3]); line "List.map";
  ignore (Array.init 3 t); line "Array.init";
  ignore (List.fold_right (fun x s -> t x + s) [1; 2; 3] 0); line "List.fold_right";
  (try ignore (add3 (t 1) (raise (Stop 2)) (t 3)) with Stop n -> ignore (t n)); line "raise";
  (let r = ref 1 in let old = !r in r := 2; ignore (t old); ignore (t !r)); line "read, then write"
