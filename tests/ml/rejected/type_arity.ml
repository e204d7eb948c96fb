(* A type constructor lacks its argument. *)
let count (items : list) = List.length items
