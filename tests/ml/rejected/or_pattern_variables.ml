(* The sides of an or-pattern bind different names. *)
let either = function Some n, _ | _, Some _ -> n | None, None -> 0
