(* Physical equality on mutable values, immediates and shared structure. *)
type cell = { mutable v : int }
type colour = Red | Green
type tree = Leaf | Node of tree * int * tree
let say name b = Printf.printf "%s: %b\n" name b
let same a b = a == b
let fresh () = ref 0

let rec insert x t = match t with
  | Leaf -> Node (Leaf, x, Leaf)
  | Node (l, y, r) when x < y -> let l' = insert x l in if l' == l then t else Node (l', y, r)
  | Node (l, y, r) when x > y -> let r' = insert x r in if r' == r then t else Node (l, y, r')
  | _ -> t

let () =
  say "ints" (same (1 lsl 40) (1 lsl 40)); say "chars" ('a' == 'a');
  say "constructors" (same Red Red && Red != Green); say "nil and none" ([] == [] && None == None);
  let a = ref 1 and b = ref 1 in
  let c = a in
  say "two refs" (a == b); say "equal refs" (a = b); say "alias" (a == c);
  say "two calls" (fresh () == fresh ());
  let r = { v = 1 } in
  say "rebuilt" ({ v = r.v } == r); say "through a pair" (fst (r, 0) == r);
  let shared = Array.make 2 r and apart = Array.init 2 (fun _ -> { v = 1 }) in
  say "make" (shared.(0) == shared.(1)); say "init" (apart.(0) == apart.(1));
  say "copy" (Array.copy shared == shared); say "copied item" ((Array.copy shared).(0) == r);
  let s = Bytes.make 2 'x' in
  say "bytes" (s == s && s != Bytes.copy s);
  let tail = List.init 3 succ in
  say "cons" (List.tl (0 :: tail) == tail); say "append" (List.tl ([9] @ tail) == tail);
  say "as" (match tail with (_ :: _ as l) -> l == tail | [] -> false);
  say "memq" (List.memq a [b; c]); say "not memq" (List.memq a [b]);
  say "assq" (List.assq a [b, 1; a, 2] = 2);
  let t = List.fold_right insert [4; 1; 8; 6; 3] Leaf in
  say "present" (insert 6 t == t); say "absent" (insert 7 t == t);
  let e = Failure (string_of_int 1) in
  say "raised" (try raise e with caught -> caught == e);
  let made = ref [] in
  for _ = 1 to 3 do made := [| 0 |] :: !made done;
  say "literal in a loop" (List.hd !made == List.nth !made 1)
