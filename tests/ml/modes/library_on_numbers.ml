(* The library takes a local list of numbers even where it keeps the elements, and one use does not bind another. *)
let kept = ref (0, 0)

let sizes n =
  let numbers @ local = [ n; 3; n + 1 ] in
  let pairs @ local = [ (n, 1); (2, n) ] in
  kept := List.hd [ (n, n) ];
  List.length (List.rev numbers) + List.nth numbers 2 + List.hd (List.sort compare numbers) + fst (List.hd pairs)

let () = Printf.printf "%d\n" (sizes 10)
