(* Uniqueness is outside the subset. *)
let consume (items @ unique) = List.length items
