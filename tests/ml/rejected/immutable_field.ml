(* A field that is not `mutable` is assigned. *)
type account = { balance : int }

let empty account = account.balance <- 0
