(* An array that is made after exclave is on the stack whatever its length. *)
(* heap bytes: 0 *)
let filled n = exclave (let a = Array.make n 1 in a.(0) <- n; a)
let total n = let a = filled n in a.(0) + a.(n - 1)
let () = for i = 1 to 3 do Printf.printf "%d\n" (total (1000 * i)) done
