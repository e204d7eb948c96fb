(* stack_ needs an allocation after it. *)
let count n = List.length (stack_ (List.init n succ))
