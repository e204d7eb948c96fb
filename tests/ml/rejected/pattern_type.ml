(* A pattern does not fit the value that is matched. *)
let first (items : int list) = match items with Some n -> n | None -> 0
