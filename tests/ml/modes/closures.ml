(* Closures and partial applications are local, and are returned by `exclave`. *)
(* heap bytes: 0 *)
let dot (a @ local) (b @ local) = (fst a * fst b) + (snd a * snd b)
let compose (f @ local) (g @ local) = exclave (fun x -> g (f x))
let rec power (local_ f) n = exclave_ (if n = 0 then fun x -> x else compose f (power f (n - 1)))

let run k =
  let axis @ local = (k, k + 1) in
  let project @ local = dot axis in
  let local_ step n = project (n, 1) mod 1009 in
  let many = power step 6 in
  let result = many 1 + many 2 in
  result

let () = for k = 1 to 5 do print_int (run k); print_newline () done
