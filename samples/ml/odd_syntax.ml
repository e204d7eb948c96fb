(* Odd but legal syntax. (* Comments nest, "hide *) in strings" and '"' in characters. *) *)
;; print_string "start\n" ;; ;;
let x' = 1 and x'y' = 2 and _z = 3 and a'b = 'b';;
let ( * ) a b = a * b (**) and ( mod ) a b = a mod b + 100;;
type t = | A | B of int | C of (int * int) | D of int * int
type r = { u : int; mutable v : int; }
type ('a, 'b) fn = 'a -> 'b
let show n = print_int n; print_newline ();;
show (x'+x'y'*_z);;
let n = 5 in show (n mod 3);;
begin end;;
begin show 1; show 2; end;;
(show 3;);;
let f = function | A -> 0 | B n | C (n, _) | D (_, n) -> n
let is_d = function D _ -> 1 | _ -> 0
let (g : (int, int) fn) = fun (x : int) : int -> x + 1
let h : int -> int -> int = fun _ -> function y -> y
let k (a, b : int * int) { u; _ } () : int = a + b + u
let p, (q, _) as whole = 1, (2, 3)
let _ = show (List.length [1, 2; 3, 4;] + Array.length [|1;2;3;|] + Array.length [||])
let () = show (f (let pair = 4, 5 in C pair) + f (D (6, 7)) + is_d (D (0, 0)) + f begin B 9 end)
let () = show (g(h 0(* between *)1) + k (p, q) { v = 0; u = snd (snd whole); } ())
let () = for _ = 1 to 2 do print_char a'b; done; for i = 1 to 0 do show i done; show 0
let () = while false do () done; show (( + ) 1 (( ~- ) 4))
let () = show (match 1, 2 with a, b when a > b -> a | _, b -> match b with 2 -> 20 | _ -> 30)
let () = show (List.length [let a = 1 in ignore a; 2])
let () = show (List.length [fun () -> (); 2])
let () = show (if x' = 1 then let y = 4 in print_char '>'; y else 5)
let () = show (try begin match A with A -> raise Exit | _ -> 0 end with | Exit -> 6)
let () = let ( ! ) n = n + 1 and ( := ) a b = a - b in show (!1 := ! 5)
let () = let r = { u = 1; v = 2 } in (r).v <- r . u + 40; show r.v
let () = show (Char.code "abc".[1] + [|[|1;2|]|].(0).(1) + List . length [()])
let () = let f x = -x in show (f 1-f 2 + f (-3));;
if true then show 99
