(* Signatures are outside the subset. *)
module type Counter = sig
  val next : unit -> int
end
