(* Function calls and integer arithmetic, with no allocation: the doubly
   recursive Fibonacci function and Takeuchi's function, over a range of
   arguments. *)

let rec fib n = if n < 2 then n else fib (n - 1) + fib (n - 2)

let rec tak x y z =
  if y < x then tak (tak (x - 1) y z) (tak (y - 1) z x) (tak (z - 1) x y)
  else z

(* f 1 + f 2 + ... + f n *)
let sum_to n f =
  let total = ref 0 in
  for i = 1 to n do
    total := !total + f i
  done;
  !total

let run n =
  let fibs = sum_to n fib in
  let taks =
    sum_to n (fun i ->
        let z = i / 4 in
        tak ((3 * z) + (i mod 4)) (2 * z) z)
  in
  Printf.printf "fib %d tak %d\n" fibs taks

let largest_argument = 37

let () = run largest_argument
