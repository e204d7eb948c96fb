(* Church numerals and pairs, and functions in continuation-passing style. *)
let zero _ x = x
let next n f x = f (n f x)
let add m n f x = m f (n f x)
let mul m n f = m (n f)
let power m n = n m
let two f = next (next zero) f
let three f = next two f
let pair a b k = k a b
let first p = p (fun a _ -> a) and second p = p (fun _ b -> b)
let prev n f x = n (fun g h -> h (g f)) (fun _ -> x) (fun u -> u)
let rec church k = if k = 0 then zero else next (church (k - 1))
let count n = n succ 0
let fib n = first (n (fun p -> pair (second p) (first p + second p)) (pair 0 1))

type 'a self = Self of ('a self -> 'a)
let fix f = let g (Self h as s) x = f (h s) x in g (Self g)

let rec fib_k n k = if n < 2 then k n else fib_k (n - 1) (fun a -> fib_k (n - 2) (fun b -> k (a + b)))
let rec map_k f l k = match l with [] -> k [] | x :: r -> f x (fun y -> map_k f r (fun ys -> k (y :: ys)))
let callcc f k = f (fun v _ -> k v) k
let product l = callcc (fun leave ->
    let rec go l k = match l with
      | [] -> k 1
      | 0 :: _ -> leave 0 k
      | x :: r -> go r (fun p -> print_char '*'; k (x * p)) in
    go l)

let () =
  Printf.printf "%d %d %d %d\n" (count (add two three)) (count (mul three (church 7)))
    (count (power two (church 10))) (count (prev (prev (power three three))));
  Printf.printf "%s %d\n" (mul two three (fun s -> s ^ "ab") "") (fib (church 30));
  Printf.printf "%d\n" (fix (fun self n -> if n = 0 then 1 else n * self (n - 1)) 12);
  map_k fib_k [1; 5; 10; 15] (List.iter (Printf.printf "%d "));
  product [2; 3; 4] (Printf.printf " %d");
  product [2; 0; 4] (Printf.printf " %d\n");
  map_k (fun x k -> k (x * 2)) (List.init 3000 succ) (List.fold_left ( + ) 0) |> Printf.printf "%d\n"
