(* Labelled arguments are outside the subset. *)
let scale ~by n = by * n
