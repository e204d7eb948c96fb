(* Each round of a loop frees its objects, so long loops need little stack. *)
(* heap bytes: 0 *)
(* stack: 64K *)
let rec sum (items @ local) = match items with [] -> 0 | n :: rest -> n + sum rest
let rec countdown n = exclave (if n = 0 then [] else n :: countdown (n - 1))

let () =
  let total = ref 0 in
  for i = 1 to 60 do
    let outer @ local = [ i; i + 1 ] in
    for j = 1 to 60 do
      let inner @ local = j :: i * j :: outer in
      total := !total + sum inner
    done
  done;
  let round = ref 0 in
  while sum (countdown 2) + !round < 3000 do
    let local_ items = countdown (!round land 3) in
    total := !total + sum items;
    incr round
  done;
  print_int !total;
  print_newline ()
