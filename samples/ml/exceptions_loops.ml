(* Exceptions inside loops, with refs that change between the try and the raise. *)
exception Skip
exception Found of int * int
let check n = if n mod 3 = 0 then raise Skip

let counters () =
  let a = ref 0 and b = ref 0 and x = ref 0. in
  for i = 1 to 1000 do
    try
      a := !a + i;
      x := !x +. 0.5;
      check i;
      b := !b + 1;
      if i mod 5 = 0 then raise Skip;
      a := !a - 1
    with Skip -> b := !b + !a land 7
  done;
  Printf.printf "%d %d %g\n" !a !b !x

let search target =
  let steps = ref 0 in
  try
    for i = 1 to 30 do
      try
        for j = 1 to 30 do
          incr steps;
          if j > i then raise Exit;
          if i * i + j * j = target then raise (Found (i, j))
        done
      with Exit -> ()
    done;
    Printf.printf "%d: none in %d steps\n" target !steps
  with Found (i, j) -> Printf.printf "%d: %d, %d in %d steps\n" target i j !steps

let rec retry n failures =
  if n = 0 then failures
  else match check n with () -> retry (n - 1) failures | exception Skip -> retry (n - 1) (failures + 1)

let () =
  counters ();
  List.iter search [2; 325; 7];
  Printf.printf "%d\n" (retry 30000 0);
  let stage = ref "" and n = ref 0 in
  while (try check (!n + 1); true with Skip -> !n < 7) do
    incr n;
    (try stage := !stage ^ "a";
       (try check !n; stage := !stage ^ "b" with Skip -> stage := !stage ^ "c"; raise Not_found)
     with Not_found -> stage := !stage ^ "d")
  done;
  print_endline !stage
