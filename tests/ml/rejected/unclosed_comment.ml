(* A nested comment is never closed. *)
(* outer (* inner *)
let total = 1
