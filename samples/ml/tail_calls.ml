(* Tail calls 300,000 deep (self, mutual, through closures), and from every tail position. *)
let rec count n total = if n = 0 then total else count (n - 1) (total + n)

let rec even n = n = 0 || odd (n - 1)
and odd n = n <> 0 && even (n - 1)

let hop = ref (fun n -> n)
let () = let bottom = String.length "seven" in hop := fun n -> if n = 0 then bottom else !hop (n - 1)

let ticks = ref 0
let rec places n =
  if n = 0 then !ticks
  else match n land 3 with
    | 0 -> let m = n - 1 in places m
    | 1 -> incr ticks; places (n - 1)
    | 2 when n land 255 = 2 -> (try raise Exit with Exit -> places (n - 1))
    | _ -> apply places (n - 1)
and apply f x = f x

let () =
  Printf.printf "%d\n" (count 300_000 0);
  Printf.printf "%b\n" (even 300_001);
  Printf.printf "%d\n" (!hop 300_000);
  Printf.printf "%d\n" (places 40_000)
