(* Functions return records, options and variants in their caller's region. *)
(* heap bytes: 0 *)
type vector = { x : float; y : float }
type roots = No_root | One of int | Two of int * int

let add (a @ local) (b @ local) = exclave { x = a.x +. b.x; y = a.y +. b.y }
let rec sum n = exclave (if n = 0 then { x = 0.; y = 0. } else add { x = float n; y = 0.5 } (sum (n - 1)))

let rec root_from k n = if k * k > n then None else if k * k = n then exclave_ Some k else root_from (k + 1) n

let roots n = exclave_
  match root_from 0 n with None -> No_root | Some 0 -> One n | Some k -> Two (-k, k)

let () =
  let total = sum 40 in
  print_int (truncate (total.x +. total.y));
  print_newline ();
  for n = 0 to 9 do
    (match roots n with
     | No_root -> print_char '.'
     | One k -> print_int k
     | Two (a, b) -> print_int a; print_char '/'; print_int b);
    print_char ' '
  done;
  print_newline ()
