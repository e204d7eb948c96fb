(* A state monad that labels a tree, runs a stack machine and draws numbers. *)
type ('s, 'a) state = State of ('s -> 'a * 's)
let run (State f) s = f s
let return x = State (fun s -> (x, s))
let ( >>= ) m f = State (fun s -> let x, s' = run m s in run (f x) s')
let ( >> ) a b = a >>= fun _ -> b
let ( <$> ) f m = m >>= fun x -> return (f x)
let get = State (fun s -> (s, s))
let put s = State (fun _ -> ((), s))
let modify f = get >>= fun s -> put (f s)
let rec traverse f = function
  | [] -> return []
  | x :: rest -> f x >>= fun y -> traverse f rest >>= fun ys -> return (y :: ys)

type 'a tree = Leaf of 'a | Fork of 'a tree * 'a tree
let rec label = function
  | Leaf x -> get >>= fun n -> put (n + 1) >> return (Leaf (n, x))
  | Fork (l, r) -> label l >>= fun l -> label r >>= fun r -> return (Fork (l, r))
let rec show = function
  | Leaf (n, c) -> Printf.sprintf "%c%d" c n
  | Fork (l, r) -> "(" ^ show l ^ " " ^ show r ^ ")"

let push x = modify (fun s -> x :: s)
let pop () = get >>= function [] -> failwith "empty" | x :: s -> put s >> return x
let binary f = pop () >>= fun b -> pop () >>= fun a -> push (f a b)
let word = function
  | "+" -> binary ( +. ) | "-" -> binary ( -. ) | "*" -> binary ( *. )
  | w -> push (float_of_string w)
let draw bound = modify (fun s -> (s * 1103515245 + 12345) land 0x3fffffff) >> ((fun s -> s / 256 mod bound) <$> get)

let () =
  let t, n = run (label (Fork (Fork (Leaf 'a', Leaf 'b'), Fork (Leaf 'c', Fork (Leaf 'd', Leaf 'e'))))) 1 in
  Printf.printf "%s next %d\n" (show t) n;
  let v, rest = run (traverse word (String.split_on_char ' ' "9 1.5 2 + 4 * 0.25 -") >> pop ()) [] in
  Printf.printf "%g with %d left\n" v (List.length rest);
  let sum, seed = run (List.fold_left ( + ) 0 <$> traverse draw (List.init 500 succ)) 1 in
  Printf.printf "%d %d\n" sum seed
